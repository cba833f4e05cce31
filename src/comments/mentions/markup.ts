import { DomHandler, DomUtils, Parser } from "htmlparser2";
import { plainText } from "../../platform/html/plain-text.js";
import { storable } from "../../platform/validation.js";

export type Element = ReturnType<typeof DomUtils.findAll>[number];

// Careless pages leave many tags open, so this is generous. What lies deeper is not read.
const DEEPEST = 512;

/** In document order. */
export function elementsOf(html: string): Element[] {
  class ShallowHandler extends DomHandler {
    override onopentag(name: string, attribs: Record<string, string>): void {
      super.onopentag(name, attribs);
      if (this.tagStack.length > DEEPEST) parser.pause();
    }
  }
  const handler = new ShallowHandler();
  const parser = new Parser(handler);
  parser.end(html);
  return DomUtils.findAll(() => true, handler.dom);
}

/** Whether a list of words, such as `rel` or `class`, holds this one. */
export const hasWord = (list: string | undefined, word: string): boolean =>
  list?.toLowerCase().split(/\s+/).includes(word) ?? false;

export const wordsOf = (element: Element | undefined): string =>
  element ? storable(plainText(DomUtils.getOuterHTML(element, { encodeEntities: "utf8" }))) : "";
