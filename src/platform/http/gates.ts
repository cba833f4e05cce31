import type { Request, Response } from "express";
import { requireGlobalAdmin, type Governed, type Permission, type UserActor } from "../actor.js";
import { refuse } from "../errors.js";
import type { Translate } from "../i18n/catalogue.js";
import type { Parts } from "../parts.js";
import type { Fields } from "./request-fields.js";

/** One request to the editor. */
export interface Visit {
  parts: Parts;
  req: Request;
  res: Response;
  actor: UserActor | undefined;
  /** Set by the gate of a weblog's pages. */
  weblog?: Governed & { handle: string; name: string };
  locale: string;
  t: Translate;
  param(name: string): string;
  query: Record<string, string | undefined>;
  body: Fields;
}

export type UserVisit = Visit & { actor: UserActor };

/** Who may use a route. `admit` refuses the others, and adds what it loaded to the visit. */
export interface Gate<Admitted extends Visit> {
  needs: "anyone" | "login" | "globalAdmin" | "teamMember" | "teamLeader" | Permission;
  admit(visit: Visit): Admitted | Promise<Admitted>;
}

export const anyone: Gate<Visit> = { needs: "anyone", admit: (visit) => visit };

export const loggedIn = {
  needs: "login",
  admit({ actor, ...visit }: Visit): UserVisit {
    if (!actor) throw refuse("unauthenticated", "common.logInFirst");
    return { ...visit, actor };
  },
} satisfies Gate<UserVisit>;

export const globalAdmin: Gate<UserVisit> = {
  needs: "globalAdmin",
  admit(visit) {
    const admitted = loggedIn.admit(visit);
    requireGlobalAdmin(admitted.actor);
    return admitted;
  },
};
