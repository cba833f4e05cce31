import { route } from "../platform/http/editor-routes.js";
import { paging } from "../platform/http/paging.js";
import { view } from "../platform/http/replies.js";
import { editorPath, member } from "../weblogs/member-gate.js";
import { stateOf } from "./entry-routes.js";
import type { Entry } from "./entry.js";
import { mayEdit } from "./save-entry.js";

export const listRoute = route(editorPath("entries"), member("limited"), {
  tab: { area: "create", order: 20, label: "entries.list" },
  async show(visit) {
    const { parts, actor, weblog } = visit;
    const { offset, limit, cut } = paging(visit);
    const { rows, pager } = cut(
      await parts
        .db<Entry>("entries")
        .select("id", "title", "anchor", "status", "authorId", "publishedAt", "updatedAt")
        .where({ weblogId: weblog.id })
        .orderByRaw("updated_at desc, id desc")
        .offset(offset)
        .limit(limit),
    );
    const entries = rows.map((entry) => ({
      ...entry,
      state: stateOf(entry, parts.clock.now()),
      editable: mayEdit(actor, weblog, entry),
    }));
    return view("entries/list", { entries, pager });
  },
});
