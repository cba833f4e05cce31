import { Parser } from "htmlparser2";
import { BLOCK } from "./blocks.js";

const BLANK_LINE = /\r?\n[ \t]*\r?\n/g;
/** Blank lines mean nothing in these, or must stay as they are. */
const UNSPLIT = /^(h[1-6]|summary|dt|pre|script|style|textarea|audio|video|picture|iframe|svg|math|object)$/;
const SHOWN = /^(img|audio|video|picture|iframe)$/;

export interface Stretch {
  from: number;
  to: number;
}

/** What stands between two edges of blocks, cut at its blank lines. */
export interface Run {
  /** The block that it is in. */
  parent: { name: string; tag: string } | undefined;
  stretches: Stretch[];
}

/** The text of some HTML between its blocks' tags, by position, so that the rest can stay as it was typed. */
export function runsOfText(html: string): Run[] {
  const runs: Run[] = [];
  const blocks: Run["parent"][] = [];
  /** Where each inline element that is open began. */
  const inlines: number[] = [];
  let unsplit = 0;
  let stretches: Stretch[] = [];
  let current: (Stretch & { shows: boolean }) | undefined;

  const extend = (from: number, to: number, shows: boolean): void => {
    current = { from: current?.from ?? from, to, shows: shows || current?.shows === true };
  };
  const endStretch = (): void => {
    if (current?.shows) stretches.push(current);
    current = undefined;
  };
  const endRun = (): void => {
    if (stretches.length > 0 || current?.shows) {
      endStretch();
      runs.push({ parent: blocks.at(-1), stretches });
    }
    stretches = [];
    current = undefined;
  };
  const addText = (from: number, to: number): void => {
    const text = html.slice(from, to);
    if (text.trim()) extend(to - text.trimStart().length, from + text.trimEnd().length, true);
  };

  const parser: Parser = new Parser(
    {
      onopentag(name) {
        const from = parser.startIndex;
        const to = parser.endIndex + 1;
        if (unsplit === 0 && BLOCK.test(name)) {
          // A paragraph's end would close a link or a font that goes on around this block.
          if (current && (inlines.at(-1) ?? -1) >= current.from) current = undefined;
          endRun();
          blocks.push({ name, tag: html.slice(from, to) });
        } else if (unsplit === 0) {
          inlines.push(from);
          extend(from, to, SHOWN.test(name));
        }
        if (UNSPLIT.test(name)) unsplit++;
      },
      onclosetag(name, isImplied) {
        if (UNSPLIT.test(name)) unsplit--;
        if (unsplit > 0) return;
        if (BLOCK.test(name)) {
          endRun();
          blocks.pop();
        } else {
          inlines.pop();
          if (current && !isImplied) current.to = html.indexOf(">", parser.endIndex) + 1 || html.length;
          else if (UNSPLIT.test(name)) current = undefined;
        }
      },
      ontext(text) {
        if (unsplit > 0) return;
        const start = parser.endIndex + 1 - text.length;
        let from = start;
        for (const { index } of text.matchAll(BLANK_LINE)) {
          addText(from, (from = start + index));
          endStretch();
        }
        addText(from, start + text.length);
      },
    },
    { decodeEntities: false },
  );
  parser.end(html);
  endRun();
  return runs;
}
