import { found, message } from "../../platform/errors.js";
import { route } from "../../platform/http/editor-routes.js";
import { globalAdmin } from "../../platform/http/gates.js";
import { paging } from "../../platform/http/paging.js";
import { redirect, view } from "../../platform/http/replies.js";
import { idFrom } from "../../platform/validation.js";
import { listMembers } from "../../weblogs/members/member.js";
import { findWeblogById } from "../../weblogs/weblog.js";
import { findWeblogs, setWeblogStanding, weblogOrders, weblogStates } from "./administer-weblogs.js";

const PAGE = "/admin/weblogs";

const list = route(PAGE, globalAdmin, {
  tab: { area: "admin", order: 30, label: "site.weblogs" },
  async show(visit) {
    const { parts, query, t } = visit;
    const pages = paging(visit);
    return view("site/admin/weblogs", {
      ...pages.cut(await findWeblogs(parts, query, pages)),
      states: [...weblogStates.keys()].map((value) => ({ value, label: t(`admin.weblogs.state.${value}`) })),
      orders: [...weblogOrders.keys()].map((value) => ({ value, label: t(`admin.weblogs.order.${value}`) })),
      values: query,
    });
  },
});

const edit = route(`${PAGE}/:id`, globalAdmin, {
  async show({ parts, param }) {
    const chosen = found(await findWeblogById(parts, idFrom(param("id"))));
    return view("site/admin/weblog", { chosen, members: await listMembers(parts, chosen), values: chosen });
  },
  async submit({ parts, actor, param, body }) {
    const id = idFrom(param("id"));
    await setWeblogStanding(parts, actor, id, body);
    return redirect(parts.urls.path(`${PAGE}/${id}`), message("common.saved"));
  },
});

export const weblogRoutes = [list, edit];
