import { isPublicSql } from "../../entries/entry.js";
import { literalPattern, sql } from "../../platform/database/sql.js";
import { found, message } from "../../platform/errors.js";
import { route } from "../../platform/http/editor-routes.js";
import { globalAdmin } from "../../platform/http/gates.js";
import { warning } from "../../platform/http/notices.js";
import { paging } from "../../platform/http/paging.js";
import { redirect, view } from "../../platform/http/replies.js";
import type { Choice } from "../../platform/i18n/choices.js";
import type { Parts } from "../../platform/parts.js";
import { idFrom } from "../../platform/validation.js";
import { listGroups } from "../groups/group.js";
import { isEnabled } from "../settings.js";
import { deleteSubscription, refreshSubscription, updateSubscription } from "./edit-subscriptions.js";
import { subscribe } from "./subscribe.js";
import { findSource, listSources, SOURCE_NAME, type Source } from "./subscription.js";

export const SUBSCRIPTIONS_PAGE = "/admin/planet/subscriptions";

const KINDS = new Map([
  ["outside", "s.weblog_id is null"],
  ["local", "s.weblog_id is not null"],
  ["failing", "s.error is not null"],
]);

const groupChoices = async (parts: Parts): Promise<Choice[]> =>
  (await listGroups(parts)).map(({ id, title }) => ({ value: id, label: title }));

interface Details {
  id: number;
  items: number;
  groups: { id: number; title: string }[];
  /** When it will be asked again, if not at the next refresh. */
  waitsUntil: Date | null;
}

async function withDetails(parts: Parts, sources: Source[]): Promise<(Source & Partial<Details>)[]> {
  const details = await sql<Details>(
    parts.db,
    `select s.id, nullif(greatest(s.retry_at, s.held_until, $2), $2) as waits_until,
       (select count(*) from planet_items where subscription_id = s.id)
       + (select count(*) from entries e where e.weblog_id = s.weblog_id and e.kind = 'post' and ${isPublicSql("$2")}) as items,
       (select coalesce(json_agg(g order by g.title), '[]') from planet_groups g
        join planet_group_members m on m.group_id = g.id where m.subscription_id = s.id) as groups
     from planet_subscriptions s where s.id = any($1)`,
    [sources.map(({ id }) => id), parts.clock.now()],
  );
  return sources.map((source) => ({ ...source, ...details.find(({ id }) => id === source.id) }));
}

const list = route(SUBSCRIPTIONS_PAGE, globalAdmin, {
  tab: { area: "planet", order: 20, label: "planet.subscriptions", when: isEnabled },
  async show(visit) {
    const { parts, query, t } = visit;
    const { offset, limit, cut } = paging(visit, 50);
    const where = `${KINDS.get(query.kind ?? "") ?? "true"} and concat(${SOURCE_NAME}, ' ', s.feed_url) ilike $1`;
    const values = [`%${literalPattern(query.q?.trim() ?? "")}%`];
    const { rows, pager } = cut(await listSources(parts, { where, values, offset, limit }));
    return view("planet/admin/subscriptions", {
      sources: await withDetails(parts, rows),
      pager,
      groupChoices: await groupChoices(parts),
      kinds: [...KINDS.keys()].map((kind) => ({
        value: kind,
        label: t(`planet.subscriptions.kind.${kind}`),
      })),
      values: { onMainPage: true, q: query.q, kind: query.kind },
    });
  },
  async submit({ parts, actor, body, t }) {
    const { name, isNew, error } = await subscribe(parts, actor, body);
    const reason = isNew && error && t(error.key, error.values);
    return redirect(
      parts.urls.path(SUBSCRIPTIONS_PAGE),
      reason
        ? warning(message("planet.subscriptions.addedUnread", { name, reason }))
        : message(isNew ? "planet.subscriptions.added" : "planet.subscriptions.known", { name }),
    );
  },
});

const edit = route(`${SUBSCRIPTIONS_PAGE}/:id`, globalAdmin, {
  async show({ parts, param }) {
    const [source] = await withDetails(parts, [found(await findSource(parts, idFrom(param("id"))))]);
    return view("planet/admin/subscription-edit", {
      source,
      groupChoices: await groupChoices(parts),
      values: { ...source, groups: source?.groups?.map(({ id }) => id) },
    });
  },
  async submit({ parts, actor, param, body }) {
    await updateSubscription(parts, actor, idFrom(param("id")), body);
    return redirect(parts.urls.path(SUBSCRIPTIONS_PAGE), message("common.saved"));
  },
});

const refresh = route(`${SUBSCRIPTIONS_PAGE}/:id/refresh`, globalAdmin, {
  async submit({ parts, actor, param }) {
    const id = idFrom(param("id"));
    const { added, changed, failed } = await refreshSubscription(parts, actor, id);
    return redirect(
      // A feed that has moved onto another subscription is merged into it.
      parts.urls.path((await findSource(parts, id)) ? `${SUBSCRIPTIONS_PAGE}/${id}` : SUBSCRIPTIONS_PAGE),
      failed
        ? warning(message("planet.subscriptions.unread"))
        : message("planet.subscriptions.refreshed", { added, changed }),
    );
  },
});

const remove = route(`${SUBSCRIPTIONS_PAGE}/:id/delete`, globalAdmin, {
  async submit({ parts, actor, param }) {
    await deleteSubscription(parts, actor, idFrom(param("id")));
    return redirect(parts.urls.path(SUBSCRIPTIONS_PAGE), message("planet.subscriptions.deleted"));
  },
});

export const subscriptionRoutes = [list, edit, refresh, remove];
