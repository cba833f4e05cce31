import { element, XML_DECLARATION } from "../../platform/xml/write.js";
import type { Outline } from "./outline.js";

export const OPML_TYPE = "text/x-opml; charset=utf-8";

export type NewOutline = Partial<Omit<Outline, "children">> & { text: string; children?: NewOutline[] };

/** An OPML 2.0 document. An outline's type follows from its addresses. */
export const writeOpml = (title: string, outlines: NewOutline[]): string =>
  XML_DECLARATION +
  element("opml", { version: "2.0" }, [
    element("head", {}, [element("title", {}, title)]),
    element("body", {}, outlines.map(outlineElement)),
  ]);

function outlineElement({ text, xmlUrl, htmlUrl, children = [], ...more }: NewOutline): string {
  const type = xmlUrl ? "rss" : htmlUrl ? "link" : "folder";
  const { description, priority, weight } = more;
  const url = type === "link" ? htmlUrl : "";
  const given = Object.entries({ xmlUrl, htmlUrl, url, description, priority, weight });
  const attributes = { text, title: text, type, ...Object.fromEntries(given.filter(([, value]) => value)) };
  return element("outline", attributes, children.length > 0 ? children.map(outlineElement) : undefined);
}
