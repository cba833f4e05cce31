import textileToHtml from "textile-js";

const CODE = /(<(pre|code|kbd|samp|math|svg)(?:\s[^<>]*)?>)([^]*?)(?=<\/\2\s*>|$)/gi;
// Characters for private use, which mean nothing to Textile.
const STAND_IN = /\ue000(\d+)\ue001/g;

/** Reads Textile. The result is not yet safe, and the time can grow faster than the text. */
export function textile(typed: string): string {
  const code: string[] = [];
  const withoutCode = typed.replace(
    CODE,
    (_, tag: string, _name: string, inside: string) => `${tag}\ue000${code.push(inside) - 1}\ue001`,
  );
  return textileToHtml(withoutCode).replace(STAND_IN, (whole, index: string) => code[Number(index)] ?? whole);
}
