import { importComments } from "../../src/comments/transfer.js";

/** A reader with no cookies fills in the form on a page. */
export const comment = (site, page, fields = {}, button = "Post Comment") =>
  site.newVisitor().submit(page, button, { name: "Bo", content: "Lovely.", ...fields });

export const shown = async (site, url) => (await site.visitor.open(url)).texts(".comment-text");

export const stored = (site) => site.parts.db("comments").orderBy("id");

export const portable = (key, fields = {}) => ({
  key: String(key),
  kind: "comment",
  name: "Bo",
  email: "",
  url: "",
  content: `Comment ${key}`,
  isHtml: false,
  postedAt: new Date("2030-04-01T12:00Z"),
  status: "approved",
  ...fields,
});

export const seed = (blogger, entry, comments) =>
  importComments(blogger.site.parts, blogger.weblog, entry, comments);

export async function weblogWithEntry(site, fields = {}) {
  const ada = await site.blogger("ada");
  return { ada, entry: await ada.publish({ title: "Tulips", text: "They came up.", ...fields }) };
}

export const LOOPBACK = { OUTBOUND_ALLOW: "127.0.0.1" };

export const html = (res, body, headers = {}) =>
  res.writeHead(200, { "Content-Type": "text/html", ...headers }).end(body);
