import { may, type Rights } from "../actor.js";
import type { Parts } from "../parts.js";
import type { Tab } from "./editor-routes.js";
import type { Gate, Visit } from "./gates.js";

interface Link {
  label: string;
  url: string;
  current: boolean;
}

export interface Menu extends Link {
  tabs: Link[];
}

function meets(actor: Rights, weblog: Visit["weblog"], needs: Gate<Visit>["needs"]): boolean {
  if (needs === "anyone" || needs === "login") return true;
  if (needs === "teamMember" || needs === "teamLeader") return false;
  return needs === "globalAdmin" ? actor.isAdmin : weblog !== undefined && may(actor, weblog, needs);
}

/** The tabs of these areas that the actor may open, in order, with their paths. */
export function tabsFor(
  parts: Parts,
  actor: Rights,
  weblog: Visit["weblog"],
  areas: Tab["area"][],
): (Tab & { path: string })[] {
  return parts.features
    .flatMap((feature) => feature.routes ?? [])
    .flatMap(({ tab, path, gate: { needs } }) => {
      if (!tab || !areas.includes(tab.area) || tab.when?.(parts, actor) === false) return [];
      if (!meets(actor, weblog, needs)) return [];
      return [{ ...tab, path: path.replace(":handle", weblog?.handle ?? "") }];
    })
    .sort((a, b) => a.order - b.order);
}

/** The menus around a page: a weblog's, the admin's or the account's, holding what this user may open. */
export function menusFor({ parts, req, actor, weblog }: Visit): Menu[] {
  if (!actor) return [];
  const areas: Tab["area"][] = weblog
    ? ["create", "preferences"]
    : req.path.startsWith("/admin")
      ? ["admin", "planet"]
      : ["account"];
  const tabs = tabsFor(parts, actor, weblog, areas);
  const [current] = tabs
    .filter(({ path }) => `${req.path}/`.startsWith(`${path}/`))
    .sort((a, b) => b.path.length - a.path.length);

  return areas.flatMap((area) => {
    const links = tabs
      .filter((tab) => tab.area === area)
      .map((tab) => ({ label: tab.label, url: parts.urls.path(tab.path), current: tab === current }));
    const isCurrent = area === (current?.area ?? areas[0]);
    return links[0] ? [{ label: `menu.${area}`, url: links[0].url, current: isCurrent, tabs: links }] : [];
  });
}
