import type { Rights } from "../actor.js";
import type { Refusal } from "../errors.js";
import type { Parts } from "../parts.js";
import type { Gate, Visit } from "./gates.js";
import type { Reply } from "./replies.js";

type Answer = Reply | Promise<Reply>;

/** A route's place in the menus. It shows to those whom the route's gate admits. */
export interface Tab {
  area: "account" | "create" | "preferences" | "admin" | "planet";
  order: number;
  /** A message key. */
  label: string;
  when?: (parts: Parts, actor: Rights) => boolean;
}

/** Marks a form that carries someone's writing. Only such a form is kept when it arrives after its login ended. */
export interface Writing<Admitted = Visit> {
  /** Chooses the words of the message `held.what`. */
  kind: "entry" | "template" | "style" | "comment" | "note";
  /** The fields that hold the words. Each is labelled by the message `typed.NAME`. */
  fields: string[];
  /** What the form would write over, if anything. Refuses if that is gone, or not for this user to change. */
  replaces?: (visit: Admitted) => Promise<Replaced | undefined>;
}

export interface Replaced {
  name: string;
  /** Whether readers get its present text. */
  isLive: boolean;
  /** The status that it keeps if the form names none. */
  status?: string;
}

interface Handlers<Admitted> {
  /** Answers GET, and a refused POST: that page comes back as typed, with the refusal on it. */
  show?: (visit: Admitted, refusal?: Refusal) => Answer;
  submit?: (visit: Admitted) => Answer;
  /** `submit` reads a multipart body itself. Its view uses `form.upload`, and a script sends the token in a header. */
  streamsBody?: boolean;
  /** `submit` changes nothing, as for a preview. It is run each time, on the fields as they were sent. */
  onlyLooks?: boolean;
  writing?: Writing<Admitted>;
  tab?: Tab;
}

export interface EditorRoute extends Handlers<Visit> {
  path: string;
  gate: Gate<Visit>;
}

/** A page, a form, or the target of a button. Every POST is checked for its session token. */
export const route = <Admitted extends Visit>(
  path: string,
  gate: Gate<Admitted>,
  handlers: Handlers<NoInfer<Admitted>>,
): EditorRoute => ({ path, gate, ...(handlers as Handlers<Visit>) });
