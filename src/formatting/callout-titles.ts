import type { Parts } from "../platform/parts.js";

export const calloutKinds = ["note", "tip", "important", "warning", "caution"] as const;
export type CalloutKind = (typeof calloutKinds)[number];
export type CalloutTitles = Record<CalloutKind, string>;

/** What readers of a weblog see above a callout, in its language. */
export function calloutTitlesOf({ catalogue }: Parts, { locale }: { locale: string }): CalloutTitles {
  const t = catalogue.translator(locale);
  return Object.fromEntries(
    calloutKinds.map((kind) => [kind, t(`formatting.callout.${kind}`)]),
  ) as CalloutTitles;
}
