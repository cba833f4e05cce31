import { Tokenizer } from "htmlparser2";
import { findTags } from "../../platform/html/tags.js";
import { ENTRY_MARK } from "./marked-entries.js";

/** What a reader would make of a page. Its texts are in lower case. */
export interface Sight {
  /** What can be read in the window. A picture that links to a marked entry counts as the mark. */
  words: string;
  isBlank: boolean;
  title: string;
  language: string;
  direction: string;
}

const UNSEEN = new Set(["title", "script", "style", "template"]);
const PICTURES = new Set(["img", "svg", "video", "audio", "iframe", "object", "embed", "canvas", "input"]);

const ignore = (): void => undefined;

export const readText = (text: string): Sight => ({
  words: text.toLowerCase(),
  isBlank: text.trim() === "",
  title: "",
  language: "",
  direction: "",
});

export function readHtml(page: string): Sight {
  const html = page.toLowerCase();
  const words: string[] = [];
  let title: string | undefined;
  let unseen: string | undefined;
  let hasPicture = false;
  let linkStart: number | undefined;
  let isEntryLink = false;
  const tokenizer = new Tokenizer(
    { decodeEntities: false },
    {
      onopentagname(start, end) {
        const name = html.slice(start, end);
        if (unseen) return;
        if (UNSEEN.has(name)) unseen = name;
        if (name === "a") linkStart = start;
        if (!PICTURES.has(name)) return;
        hasPicture = true;
        if (isEntryLink) words.push(ENTRY_MARK);
      },
      onopentagend(end) {
        if (linkStart !== undefined) isEntryLink = html.slice(linkStart, end).includes(ENTRY_MARK);
        linkStart = undefined;
      },
      onclosetag(start, end) {
        const name = html.slice(start, end);
        if (name === unseen) unseen = undefined;
        if (name === "a") isEntryLink = false;
      },
      ontext(start, end) {
        if (!unseen) words.push(html.slice(start, end));
        else if (unseen === "title") title ??= html.slice(start, end);
      },
      onattribdata: ignore,
      onattribend: ignore,
      onattribentity: ignore,
      onattribname: ignore,
      oncdata: ignore,
      oncomment: ignore,
      ondeclaration: ignore,
      onend: ignore,
      onprocessinginstruction: ignore,
      onselfclosingtag: ignore,
      ontextentity: ignore,
    },
  );
  tokenizer.write(html);
  tokenizer.end();

  const frame = findTags(html, ["html", "body"]);
  const attribute = (name: string): string =>
    frame.findLast(({ attributes }) => attributes.has(name))?.attributes.get(name) ?? "";
  const text = words.join("");
  return {
    words: text,
    isBlank: !hasPicture && text.trim() === "",
    title: title ?? "",
    language: attribute("lang"),
    direction: attribute("dir"),
  };
}
