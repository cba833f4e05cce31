import { escapeHtml } from "../../platform/html/escape.js";
import type { HtmlPlugin } from "./plugin.js";
import { matchesOf, rewriteText } from "./rewrite-text.js";

const codesByFace = {
  "🙂": ":-) :) =)",
  "😉": ";-) ;)",
  "🙁": ":-( :(",
  "😀": ":-D :D",
  "😛": ":-P :P :-p :p",
  "😮": ":-0 :-O :O :-o",
  "😎": "8-) B-)",
  "😕": ":-/ :-\\",
  "😘": ":-* :*",
  "😢": ":(( :-(( :'(",
  "😆": ":)) :-))",
  "😇": "O:-) O:)",
  "😈": ">:) >:-)",
  "😠": "X-( >:( >:-(",
  "😐": ":-| :|",
  "😟": ":-S :-s",
  "😳": ':">',
  "😍": ":-x :-X",
  "🤔": ":-?",
  "😴": "I-) |-)",
  "🤓": ":-B",
  "❤️": "<3",
};

const faces = new Map(
  Object.entries(codesByFace).flatMap(([face, codes]) => codes.split(" ").map((code) => [code, face])),
);

const anyCode = [...faces.keys()]
  .sort((a, b) => b.length - a.length)
  .map((code) => code.replace(/[()*?|\\]/g, "\\$&"))
  .join("|");

// A code stands apart, or has a nose, so that "f(x:)" and "re:Draft" are left alone.
const CODE = new RegExp(String.raw`(?:(?<!\S)|(?=[:;]-))(?:${anyCode})(?![\p{L}\p{N}/]|[.,]\d)`, "gu");

const smileys = matchesOf(CODE, ([code]) => {
  return `<span class="smiley" title="${escapeHtml(code)}">${faces.get(code)}</span>`;
});

/** Turns `:-)` and its kind into emoji, which need no image file and so show in feeds and mail too. */
export const emoticons: HtmlPlugin = (html) => rewriteText(html, smileys);
