import { found, message } from "../platform/errors.js";
import { route, type EditorRoute } from "../platform/http/editor-routes.js";
import { globalAdmin, type Gate, type UserVisit } from "../platform/http/gates.js";
import { redirect, view, type Reply } from "../platform/http/replies.js";
import { idFrom } from "../platform/validation.js";
import { editorPath, member } from "../weblogs/member-gate.js";
import { mayBeTold } from "../weblogs/readers.js";
import type { Weblog } from "../weblogs/weblog.js";
import { noCustomTargets, noPingUsage, suspended } from "./ping-settings.js";
import { commonTargets, deleteTarget, findTarget, saveTarget, targetsOf } from "./targets.js";
import { sendPingNow, setAutomaticPing } from "./weblog-pings.js";

// A weblog's own targets and the common ones are kept through the same pages.
type KeeperVisit = UserVisit & { weblog?: Weblog };

const commonKeeper = globalAdmin as Gate<KeeperVisit>;

const listUrl = ({ parts, weblog }: KeeperVisit): string =>
  weblog ? parts.urls.editor(weblog, "pings") : parts.urls.path("/admin/ping-targets");

async function showList(visit: KeeperVisit): Promise<Reply> {
  const { parts, weblog } = visit;
  const pause = parts.settings.get(noPingUsage)
    ? "pings.disabled"
    : weblog && !mayBeTold(parts, weblog)
      ? "visibility.tellsNobody"
      : parts.settings.get(suspended) && "pings.suspended";
  return view("pings/targets", {
    base: listUrl(visit),
    targets: weblog ? await targetsOf(parts, weblog) : await commonTargets(parts),
    mayAdd: !weblog || !parts.settings.get(noCustomTargets),
    notices: pause ? [{ key: pause, tone: "warning" }] : [],
  });
}

function keeperRoutes(path: string, gate: Gate<KeeperVisit>, tab: EditorRoute["tab"]): EditorRoute[] {
  const save = async (visit: KeeperVisit, id?: number): Promise<Reply> => {
    await saveTarget(visit.parts, visit.actor, visit.weblog, visit.body, id);
    return redirect(listUrl(visit), message("common.saved"));
  };
  return [
    route(path, gate, { tab, show: showList, submit: (visit) => save(visit) }),
    route(`${path}/:id`, gate, {
      async show(visit) {
        const values = found(await findTarget(visit.parts, visit.weblog, idFrom(visit.param("id"))));
        return view("pings/edit-target", { base: listUrl(visit), values });
      },
      submit: (visit) => save(visit, idFrom(visit.param("id"))),
    }),
    route(`${path}/:id/delete`, gate, {
      async submit(visit) {
        await deleteTarget(visit.parts, visit.actor, visit.weblog, idFrom(visit.param("id")));
        return redirect(listUrl(visit), message("pings.deleted"));
      },
    }),
  ];
}

const automatic = route(editorPath("pings/:id/automatic"), member("administer"), {
  async submit(visit) {
    await setAutomaticPing(visit.parts, visit.actor, visit.weblog, idFrom(visit.param("id")), visit.body);
    return redirect(listUrl(visit));
  },
});

const sendNow = route(editorPath("pings/:id/send"), member("administer"), {
  async submit(visit) {
    const { state, answer } = await sendPingNow(
      visit.parts,
      visit.actor,
      visit.weblog,
      idFrom(visit.param("id")),
    );
    return redirect(listUrl(visit), { ...answer, tone: state === "accepted" ? "success" : "error" });
  },
});

export const pingRoutes = [
  ...keeperRoutes(editorPath("pings"), member("administer"), {
    area: "preferences",
    order: 50,
    label: "pings.title",
    when: ({ settings }) => !settings.get(noPingUsage),
  }),
  ...keeperRoutes("/admin/ping-targets", commonKeeper, { area: "admin", order: 50, label: "pings.targets" }),
  automatic,
  sendNow,
];
