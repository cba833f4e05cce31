import { isPublicSql } from "../../entries/entry.js";
import { literalPattern, sql } from "../../platform/database/sql.js";
import { found, message } from "../../platform/errors.js";
import { route } from "../../platform/http/editor-routes.js";
import { globalAdmin, type Visit } from "../../platform/http/gates.js";
import { warning, type Notice } from "../../platform/http/notices.js";
import { paging } from "../../platform/http/paging.js";
import { redirect, view } from "../../platform/http/replies.js";
import type { Choice } from "../../platform/i18n/choices.js";
import type { Parts } from "../../platform/parts.js";
import type { Query } from "../../platform/urls.js";
import { idFrom } from "../../platform/validation.js";
import { listGroups } from "../groups/group.js";
import type { FeedOutcome } from "../refresh/record-fetch.js";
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

/** The list's filters and page. A subscription's page carries them, so that its forms lead back there. */
const placeInList = ({ query: { q, kind, page } }: Visit): Query => ({ q, kind, page });

const listUrl = (visit: Visit): string => visit.parts.urls.path(SUBSCRIPTIONS_PAGE, placeInList(visit));

/** A feed that has moved onto another subscription is merged into it. */
async function howReadingWent(
  parts: Parts,
  id: number,
  { added, changed, failed }: FeedOutcome,
): Promise<Notice> {
  if (failed) return warning(message("planet.subscriptions.unread"));
  if (!(await findSource(parts, id))) return message("planet.subscriptions.merged");
  return message("planet.subscriptions.refreshed", { added, changed });
}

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
      place: placeInList(visit),
      groupChoices: await groupChoices(parts),
      kinds: [...KINDS.keys()].map((kind) => ({
        value: kind,
        label: t(`planet.subscriptions.kind.${kind}`),
      })),
      values: { onMainPage: true, q: query.q, kind: query.kind },
    });
  },
  async submit(visit) {
    const { parts, actor, body, t } = visit;
    const { name, isNew, error } = await subscribe(parts, actor, body);
    const reason = isNew && error && t(error.key, error.values);
    return redirect(
      listUrl(visit),
      reason
        ? warning(message("planet.subscriptions.addedUnread", { name, reason }))
        : message(isNew ? "planet.subscriptions.added" : "planet.subscriptions.known", { name }),
    );
  },
});

const edit = route(`${SUBSCRIPTIONS_PAGE}/:id`, globalAdmin, {
  async show(visit) {
    const { parts, param } = visit;
    const [source] = await withDetails(parts, [found(await findSource(parts, idFrom(param("id"))))]);
    return view("planet/admin/subscription-edit", {
      source,
      place: placeInList(visit),
      groupChoices: await groupChoices(parts),
      values: { ...source, groups: source?.groups?.map(({ id }) => id) },
    });
  },
  async submit(visit) {
    const { parts, actor, param, body } = visit;
    const id = idFrom(param("id"));
    const outcome = await updateSubscription(parts, actor, id, body);
    const reading = outcome ? [await howReadingWent(parts, id, outcome)] : [];
    return redirect(listUrl(visit), message("common.saved"), ...reading);
  },
});

const refresh = route(`${SUBSCRIPTIONS_PAGE}/:id/refresh`, globalAdmin, {
  async submit(visit) {
    const { parts, actor, param } = visit;
    const id = idFrom(param("id"));
    const notice = await howReadingWent(parts, id, await refreshSubscription(parts, actor, id));
    const page = (await findSource(parts, id)) ? `${SUBSCRIPTIONS_PAGE}/${id}` : SUBSCRIPTIONS_PAGE;
    return redirect(parts.urls.path(page, placeInList(visit)), notice);
  },
});

const remove = route(`${SUBSCRIPTIONS_PAGE}/:id/delete`, globalAdmin, {
  async submit(visit) {
    await deleteSubscription(visit.parts, visit.actor, idFrom(visit.param("id")));
    return redirect(listUrl(visit), message("planet.subscriptions.deleted"));
  },
});

export const subscriptionRoutes = [list, edit, refresh, remove];
