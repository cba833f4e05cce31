import { asUri } from "../../platform/syndication/as-uri.js";
import { element, XML_DECLARATION } from "../../platform/xml/write.js";
import type { Outline } from "./outline.js";

export const OPML_TYPE = "text/x-opml; charset=utf-8";

export type NewOutline = Partial<Omit<Outline, "children">> & { text: string; children?: NewOutline[] };

/** An OPML 2.0 document. An outline's type follows from its addresses. */
export function writeOpml(title: string, outlines: NewOutline[]): string {
  // The body must have an outline.
  const none = [element("outline", { text: title, isComment: "true" })];
  const body = element("body", {}, outlines.length > 0 ? outlines.map(outlineElement) : none);
  const namespaces = body.includes(" platen:") && { "xmlns:platen": "urn:platen:opml" };
  const head = element("head", {}, [element("title", {}, title)]);
  return XML_DECLARATION + element("opml", { version: "2.0", ...namespaces }, [head, body]);
}

function outlineElement({ text, xmlUrl = "", htmlUrl = "", children = [], ...more }: NewOutline): string {
  const type = xmlUrl ? "rss" : htmlUrl ? "link" : "folder";
  const given = Object.entries({
    xmlUrl: asUri(xmlUrl),
    htmlUrl: asUri(htmlUrl),
    url: type === "link" ? asUri(htmlUrl) : "",
    description: more.description,
    // What OPML has no room for is allowed only in a namespace. That includes an address as it was typed.
    "platen:xmlUrl": asUri(xmlUrl) === xmlUrl ? "" : xmlUrl,
    "platen:htmlUrl": asUri(htmlUrl) === htmlUrl ? "" : htmlUrl,
    "platen:priority": more.priority,
    "platen:weight": more.weight,
  });
  const attributes = { text, title: text, type, ...Object.fromEntries(given.filter(([, value]) => value)) };
  return element("outline", attributes, children.length > 0 ? children.map(outlineElement) : undefined);
}
