import { sql } from "../../platform/database/sql.js";
import { Refusal } from "../../platform/errors.js";
import { route } from "../../platform/http/editor-routes.js";
import { warning, type Notice } from "../../platform/http/notices.js";
import { paging } from "../../platform/http/paging.js";
import { json, redirect, view } from "../../platform/http/replies.js";
import type { Choice } from "../../platform/i18n/choices.js";
import { editorPath, member, type WeblogVisit } from "../../weblogs/member-gate.js";
import { categoryChoices } from "../categories/category-routes.js";
import { listCategories } from "../categories/category.js";
import { DAYS_IN_TRASH } from "../delete-entry.js";
import { bulkNotices } from "./bulk-notices.js";
import { changeEntries } from "./change-entries.js";
import { filterNames, findEntries, listedStatuses, suggestTags, type Filters } from "./find-entries.js";

const filtersOf = ({ query }: WeblogVisit): Filters =>
  Object.fromEntries(filterNames.flatMap((name) => (query[name] ? [[name, query[name]]] : [])));

/** The members, and those who have left but whose entries stay. */
const authorChoices = ({ parts, weblog }: WeblogVisit): Promise<Choice[]> =>
  sql<Choice>(
    parts.db,
    `select id as value, full_name as label from users
     where id in (select author_id from entries where weblog_id = $1) order by lower(full_name), id`,
    [weblog.id],
  );

const list = route(editorPath("entries"), member("write"), {
  tab: { area: "create", order: 20, label: "entries.list" },
  async show(visit) {
    const { parts, weblog } = visit;
    const filters = filtersOf(visit);
    const page = paging(visit);
    const notices: Notice[] = [];
    const matches = await findEntries(visit, filters, page).catch((error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
      notices.push(...Object.values(error.fields).map(warning));
      return [];
    });
    const { rows, pager } = page.cut(matches);
    return view("entries/list", {
      entries: rows,
      pager,
      notices,
      daysInTrash: DAYS_IN_TRASH,
      tabs: ["", ...listedStatuses].map((status) => ({
        name: status || "all",
        url: parts.urls.editor(weblog, "entries", { ...filters, status }),
        current: status === (filters.status ?? ""),
      })),
      isNarrowed: filterNames.some((name) => name !== "status" && filters[name]),
      categories: categoryChoices(await listCategories(parts, weblog)),
      authors: await authorChoices(visit),
      values: filters,
    });
  },
  async submit(visit) {
    const { parts, weblog, query } = visit;
    const notices = bulkNotices(visit, await changeEntries(visit));
    return redirect(
      parts.urls.editor(weblog, "entries", { ...filtersOf(visit), page: query.page }),
      ...notices,
    );
  },
});

const tags = route(editorPath("tags"), member("write"), {
  show: async ({ parts, actor, weblog, query }) =>
    json({ tags: await suggestTags(parts, actor, weblog, query.q ?? "") }),
});

export const listRoutes = [list, tags];
