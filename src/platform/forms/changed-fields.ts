import { hash } from "node:crypto";
import { message, Refusal } from "../errors.js";
import type { Visit } from "../http/gates.js";
import type { Reply, ViewReply } from "../http/replies.js";
import { queryFields, type Fields } from "../http/request-fields.js";
import { destinationOf } from "./typed-forms.js";

// A form changes only what its user changed. It carries a digest of each value that it showed, and its page is
// made again when it arrives, which gives the values of now. A route needs nothing but `values` in its view.

const PURPOSE = "shown fields";

/** A value as a form sends it. Of several ticked boxes, the order does not count. */
export const asSent = (value: unknown): string[] =>
  [value]
    .flat()
    .map((each) => (/^(string|number|boolean)$/.test(typeof each) ? String(each) : ""))
    .map((text) => text.replace(/\r\n?/g, "\n"))
    .filter((text) => text !== "")
    .sort();

export const digestOf = (value: unknown): string =>
  hash("sha256", JSON.stringify(asSent(value)), "base64url").slice(0, 11);

export interface Merged {
  /** The fields that someone else changed and the form did not, with their present values. */
  kept: Fields;
  /** The fields that both changed, each in their own way, with their present values. */
  conflicts: Fields;
}

/** Compares what a form sent with the digests of what it showed, and with what is there now. */
export function mergeFields(shown: Record<string, string>, sent: Fields, now: Fields): Merged {
  const merged: Merged = { kept: {}, conflicts: {} };
  for (const [name, before] of Object.entries(shown)) {
    const mine = digestOf(sent[name]);
    const theirs = digestOf(now[name]);
    if (sent[name] === undefined || theirs === before || theirs === mine) continue;
    if (mine !== before) merged.conflicts[name] = now[name];
    else if (now[name] !== undefined)
      merged.kept[name] = Array.isArray(now[name]) ? asSent(now[name]) : (asSent(now[name])[0] ?? "");
  }
  return merged;
}

/** Its form comes back as it was typed, with the other value under each of these fields. */
export class FieldConflict extends Refusal {
  constructor(readonly conflicts: Fields) {
    const names = Object.keys(conflicts);
    const isGone = names.some((name) => conflicts[name] === undefined);
    super(
      "conflict",
      message(isGone ? "form.partGone" : "form.conflict"),
      Object.fromEntries(names.map((name) => [name, message("form.conflict.field")])),
    );
  }
}

/** A page of the editor, and what it holds now. */
export interface OpenPage {
  url: string;
  reply: ViewReply;
}

/** Lets the forms of a view say what they show. `values` are the stored ones, never those that were typed. */
export function notingShown({ parts, actor }: Visit, reply: Reply, url: string, values?: object): Reply {
  if (reply.kind !== "view" || !actor) return reply;
  const stored = Object.entries(values ?? reply.data.values ?? {}).filter(([, value]) => value !== undefined);
  const shownFields = (form: { toString(): string }): string => {
    const inForm = stored.filter(([name]) => form.toString().includes(` name="${name}"`));
    if (inForm.length === 0) return "";
    const shown = Object.fromEntries(inForm.map(([name, value]) => [name, digestOf(value)]));
    return parts.signer.sign(PURPOSE, Buffer.from(JSON.stringify([url, shown])).toString("base64url"));
  };
  return { ...reply, data: { ...reply.data, shownFields } };
}

/** The page that the sent form was on, as it is now, and how the form differs from it. */
export async function compareWithPage(visit: Visit): Promise<(OpenPage & Merged) | undefined> {
  const { parts, body } = visit;
  const encoded = typeof body._shown === "string" && parts.signer.verify(PURPOSE, body._shown);
  if (!encoded) return undefined;
  const [url, shown] = JSON.parse(Buffer.from(encoded, "base64url").toString()) as [
    string,
    Record<string, string>,
  ];
  const page = destinationOf(parts, url, "show");
  const reopened = page && { ...visit, param: page.param, query: queryFields(url), body: {} };
  const reply = reopened && (await page.route.show?.(await page.route.gate.admit(reopened)));
  if (reply?.kind !== "view") return undefined;
  return { url, reply, ...mergeFields(shown, body, { ...reply.data.values }) };
}
