import { message } from "../../platform/errors.js";
import type { Notice } from "../../platform/http/notices.js";
import type { Parts } from "../../platform/parts.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { isReservedLink, linkFor } from "../custom/template-input.js";
import { isInNavbar } from "../rendering/list-helpers.js";
import { asStranger } from "../rendering/previewing.js";
import { homeTemplate, type PageTemplate } from "../rendering/template-set.js";
import { entryLinks } from "../rendering/weblog-lists.js";
import type { Design } from "./design.js";

const folded = (text: unknown): string => String(text).normalize().toLowerCase();

/** Where a template has the name or the address of a standalone page. */
export async function clashesWithPages(
  parts: Parts,
  weblog: Weblog,
  templates: PageTemplate[],
): Promise<Notice[]> {
  const standalone = await entryLinks(asStranger(parts), weblog, "page");
  const home = homeTemplate(templates);
  return templates.flatMap((template) => {
    const { name, link } = template;
    const namesake =
      isInNavbar(template, home) && standalone.find(({ title }) => folded(title) === folded(name));
    if (namesake) return [message("templates.address.twoLinks", { title: String(namesake.title) })];
    const hidden = link && standalone.find(({ url }) => url === parts.urls.entry(weblog, folded(link)));
    if (!hidden) return [];
    const address = parts.urls.weblogPage(weblog, folded(link));
    return [message("templates.address.hidesPage", { name, address, title: String(hidden.title) })];
  });
}

/** Why a template that was just named, or has lost its link, is not at the address that the name suggests. */
export function addressNotices({ urls }: Parts, before: Design, { weblog, own }: Design): Notice[] {
  return own.flatMap(({ id, name, link }) => {
    const earlier = before.own.find((each) => each.id === id);
    const wanted = linkFor(name);
    const isAsItWas = name === earlier?.name && (link !== "" || earlier.link === "");
    if (isAsItWas || name.startsWith("_") || name === homeTemplate(own) || link === wanted) return [];
    const address = urls.weblogPage(weblog, wanted);
    if (!link && isReservedLink(wanted)) return [message("templates.address.reserved", { name, address })];
    if (!link) return [message("templates.address.none", { name })];
    if (earlier || !own.some((each) => folded(each.link) === wanted)) return [];
    return [message("templates.address.taken", { name, address, given: urls.weblogPage(weblog, link) })];
  });
}
