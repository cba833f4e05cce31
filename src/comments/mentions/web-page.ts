import { DomHandler, DomUtils, Parser } from "htmlparser2";
import { SECOND } from "../../platform/clock.js";
import { plainText } from "../../platform/html/plain-text.js";
import type { OutboundResponse } from "../../platform/outbound/client.js";
import type { Parts } from "../../platform/parts.js";
import { MB, storable } from "../../platform/validation.js";
import { decodeText } from "../../platform/xml/decode.js";

export type Element = ReturnType<typeof DomUtils.findAll>[number];

/** Another site's answer to a GET. */
export interface WebPage extends Omit<OutboundResponse, "body"> {
  text: string;
  /** In document order; none if the answer is not HTML. */
  elements: Element[];
}

// Careless pages leave many tags open, so this is generous. What lies deeper is not read.
const DEEPEST = 512;

/** Reads the first megabyte of a page. Throws `OutboundFailure`. */
export async function fetchPage({ outbound }: Parts, url: string): Promise<WebPage> {
  const { body, ...response } = await outbound.request(url, {
    headers: { Accept: "text/html, application/xhtml+xml, */*;q=0.5" },
    timeout: 10 * SECOND,
    maxBytes: MB,
    truncate: true,
  });
  const type = response.headers.get("content-type") ?? "text/html";
  const text = /text|json|xml/i.test(type) ? decodeText(body, type) : "";
  return { ...response, text, elements: /html/i.test(type) ? elementsOf(text) : [] };
}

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
