import { found, message } from "../../platform/errors.js";
import { route } from "../../platform/http/editor-routes.js";
import { globalAdmin } from "../../platform/http/gates.js";
import { redirect, view } from "../../platform/http/replies.js";
import { idFrom } from "../../platform/validation.js";
import { isEnabled } from "../settings.js";
import { listSources } from "../subscriptions/subscription.js";
import { deleteGroup, saveGroup } from "./edit-groups.js";
import { findGroup, listGroups } from "./group.js";

const PAGE = "/admin/planet/groups";

const list = route(PAGE, globalAdmin, {
  tab: { area: "planet", order: 30, label: "planet.groups", when: isEnabled },
  show: async ({ parts }) => view("planet/admin/groups", { groups: await listGroups(parts) }),
  async submit({ parts, actor, body }) {
    const { id, title } = await saveGroup(parts, actor, body);
    return redirect(parts.urls.path(`${PAGE}/${id}`), message("planet.groups.added", { name: title }));
  },
});

const edit = route(`${PAGE}/:id`, globalAdmin, {
  async show({ parts, param }) {
    const group = found(await findGroup(parts, { id: idFrom(param("id")) }));
    const members = await parts
      .db("planetGroupMembers")
      .where({ groupId: group.id })
      .pluck("subscription_id");
    return view("planet/admin/group-edit", {
      group,
      choices: (await listSources(parts)).map(({ id, name }) => ({ value: id, label: name })),
      values: { ...group, subscriptions: members },
    });
  },
  async submit({ parts, actor, param, body }) {
    await saveGroup(parts, actor, body, idFrom(param("id")));
    return redirect(parts.urls.path(PAGE), message("common.saved"));
  },
});

const remove = route(`${PAGE}/:id/delete`, globalAdmin, {
  async submit({ parts, actor, param }) {
    await deleteGroup(parts, actor, idFrom(param("id")));
    return redirect(parts.urls.path(PAGE), message("planet.groups.deleted"));
  },
});

export const groupRoutes = [list, edit, remove];
