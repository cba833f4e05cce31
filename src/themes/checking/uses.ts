import { message } from "../../platform/errors.js";
import type { Notice } from "../../platform/http/notices.js";
import type { Parts } from "../../platform/parts.js";
import type { Names } from "../../weblogs/named-in-templates.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { hasCustomTemplates } from "../custom/template.js";
import { homeTemplate } from "../rendering/template-set.js";
import { reachedPieces, readDesign, type Design, type OwnPiece } from "./design.js";
import { namesPassedIn, templatesNamedIn } from "./references.js";

export const linkToTemplate = (
  { urls }: Parts,
  weblog: Weblog,
  id: number,
  line?: number,
): Required<Notice>["link"] => ({
  key: "templates.mend",
  url: urls.editor(weblog, `templates/${id}`, { line }),
});

const use = (
  parts: Parts,
  weblog: Weblog,
  user: OwnPiece,
  line: number,
  key: string,
  used: string,
): Notice => ({
  ...message(key, { name: user.name, line, used }),
  link: linkToTemplate(parts, weblog, user.id, line),
});

/** The line on which a text holds this address, and not a longer one. */
function lineWith(source: string, address: string): number | undefined {
  const at = source.search(new RegExp(`${address.replace(/[^\w/]/g, "\\$&")}(?![\\w.%/-])`, "i"));
  return at < 0 ? undefined : source.slice(0, at).split("\n").length;
}

/** What depends on the templates that a change deletes, renames or moves to another address. */
export function lostUses(parts: Parts, before: Design, after: Design): Notice[] {
  const { weblog } = after;
  const reached = new Set(after.inUse ? reachedPieces(after).map(({ name }) => name) : []);
  return before.own.flatMap(({ id, name, link }) => {
    const now = after.own.find((each) => each.id === id);
    // Whoever deletes hears of every use. A save is held up only by what readers get.
    const users = after.own.filter((each) => !now || reached.has(each.name));
    const notices: Notice[] = [];
    if (!now && name === homeTemplate(before.own)) notices.push(message("templates.uses.home", { name }));
    if (now?.name !== name) {
      const uses = users.flatMap((user) => {
        const line = templatesNamedIn(user.outline).find((each) => each.name === name)?.line;
        return line ? [use(parts, weblog, user, line, "templates.uses.in", name)] : [];
      });
      notices.push(...uses);
      if (uses.length > 0 && after.inUse && after.pieces.has(name))
        notices.push(message("templates.uses.themesOwn", { name }));
    }
    if (link && now?.link.toLowerCase() !== link.toLowerCase()) {
      const address = parts.urls.weblogPage(weblog, link);
      for (const user of users) {
        const line = lineWith(user.source, address);
        if (line) notices.push(use(parts, weblog, user, line, "templates.uses.link", address));
      }
    }
    return notices;
  });
}

/** The templates that hand one of these names of categories or bookmark folders to a macro. */
export async function templatesNaming(parts: Parts, { weblog, kind, names }: Names): Promise<Notice[]> {
  if (!(await hasCustomTemplates(parts, weblog))) return [];
  const keyOf = (path: string): string =>
    path
      .replace(/^\/|\/$/g, "")
      .normalize()
      .toLowerCase();
  const keys = new Set(names.map(keyOf));
  return (await readDesign(parts, weblog)).own.flatMap((user) => {
    const named = namesPassedIn(user.outline, kind).find(({ name }) => keys.has(keyOf(name)));
    return named ? [use(parts, weblog, user, named.line, "templates.uses.in", named.name)] : [];
  });
}
