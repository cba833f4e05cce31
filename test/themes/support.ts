import { customizeTheme } from "../../src/themes/custom/choose-theme.js";
import { saveTemplate } from "../../src/themes/custom/save-template.js";

/** A blogger who has customised the theme. `write(name, source)` saves a template; `show(source)` reads it as a page. */
export async function designer(site, username = "ada", fields = {}) {
  const blogger = await site.blogger(username, fields);
  const actor = await blogger.actor();
  blogger.weblog = await customizeTheme(site.parts, actor, blogger.weblog);
  const write = (name, source, more = {}) =>
    saveTemplate(site.parts, actor, blogger.weblog, { name, source, ...more });
  const show = async (source, query = "") => {
    await write("Trial", source);
    return site.visitor.open(site.parts.urls.weblogPage(blogger.weblog, "trial") + query);
  };
  return Object.assign(blogger, { write, show });
}

/** Goes on after a caution, by its box or by its button. */
export function insist(blogger, page) {
  const box = page.all("input").find(({ attribs }) => attribs.name === "_insist");
  return box
    ? blogger.submit(page, "Save", { _insist: box.attribs.value })
    : blogger.submit(page, "Go Ahead Anyway");
}
