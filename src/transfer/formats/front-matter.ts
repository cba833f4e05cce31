import { parse } from "yaml";
import { errorText, refuse } from "../../platform/errors.js";
import { KB } from "../../platform/validation.js";
import { objectIn, type Loose } from "../reading/json.js";

const LONGEST = 64 * KB;
const FENCED = /^(---|\+\+\+)[ \t]*\n((?:[^]*?\n)??)(?:\1|\.\.\.)[ \t]*(?:\n|$)/;
const BRACED = /^\{\s*"[^]*?\n\}[ \t]*(?:\n|$)/;

const TOML_STRING = String.raw`"""[^]*?"""|'''[^]*?'''|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'`;
const TOML_PAIR = new RegExp(
  String.raw`^[ \t]*["']?([\w.-]+)["']?[ \t]*=[ \t]*(${TOML_STRING}|\[(?:"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|[^[\]"'])*\]|[^\n#]*)`,
  "gm",
);

/** Every value stays a string, so the title `007` and a date's zone are kept. */
export const readYaml = (text: string): Loose =>
  objectIn(parse(text, { schema: "failsafe", uniqueKeys: false, logLevel: "error" }));

/** Text copied from a web page has no-break spaces, which would hide a field such as `draft`. Values keep theirs. */
const withPlainSpaces = (text: string): string =>
  text.replace(/^[ \t\xa0]*(?:-[ \xa0]+|[\w.-]+[ \xa0]*[:=][ \xa0]*)?/gm, (start) =>
    start.replaceAll("\xa0", " "),
  );

/** The fields at the top of a Markdown file, in YAML, TOML or JSON, with their names in lower case. */
export function splitFrontMatter(file: string): { fields: Loose; text: string } | undefined {
  const start = file.trimStart();
  const [whole, fence, inside = ""] =
    FENCED.exec(start.slice(0, LONGEST)) ?? BRACED.exec(start.slice(0, LONGEST)) ?? [];
  if (!whole) return undefined;
  try {
    const written = withPlainSpaces(fence ? `\n${inside}` : whole);
    const fields = fence === "+++" ? readToml(written) : readYaml(written);
    return {
      fields: Object.fromEntries(Object.entries(fields).map(([name, value]) => [name.toLowerCase(), value])),
      text: start.slice(whole.length).replace(/^\n+/, "").trimEnd(),
    };
  } catch (error) {
    throw refuse("invalid", "import.skip.badFrontMatter", {
      detail: errorText(error).split(/:?\n/)[0] ?? "",
    });
  }
}

/** The strings and lists of strings that front matter uses. A name outside any table comes first. */
function readToml(text: string): Loose {
  const pairs = [...text.matchAll(TOML_PAIR)].map(([, name = "", value = ""]): [string, unknown] => [
    name,
    value.startsWith("[")
      ? (value.match(new RegExp(TOML_STRING, "g")) ?? []).map(tomlString)
      : tomlString(value),
  ]);
  return Object.fromEntries(pairs.reverse());
}

function tomlString(written: string): string {
  const [, quote, inner = ""] = /^("""|'''|"|')([^]*)\1$/.exec(written) ?? [];
  if (!quote) return written.trim();
  if (quote.startsWith("'")) return inner.trim();
  return inner
    .trim()
    .replace(/\\(?:["\\nt]|u[\da-fA-F]{4})/g, (escape) => JSON.parse(`"${escape}"`) as string);
}
