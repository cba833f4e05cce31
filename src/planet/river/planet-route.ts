import type { PublicResponse } from "../../platform/http/finished-response.js";
import {
  publicPage,
  siteReaders,
  type PublicPage,
  type PublicVisit,
} from "../../platform/http/public-routes.js";
import { keyForFeeds } from "../../weblogs/readers.js";
import { findGroup, handleFrom, type Group } from "../groups/group.js";
import { isEnabled, PLANET_SCOPE, planetDescription, titleOfPlanet } from "../settings.js";

/** The whole Planet, or one group. */
export interface PlanetView {
  group: Group | undefined;
  title: string;
  description: string;
}

/** A public page that is there only while Planet is on, and that `?group=` narrows. */
export const planetRoute = (
  { path, query = [], personal = false }: Pick<PublicPage, "path" | "query" | "personal">,
  respond: (visit: PublicVisit, view: PlanetView) => Promise<PublicResponse>,
): PublicPage =>
  publicPage({
    path,
    gate: siteReaders,
    query: ["group", ...query],
    personal,
    ...(!personal && { keyFor: keyForFeeds }),
    async respond(visit) {
      const { parts, freshness } = visit;
      if (!isEnabled(parts)) return undefined;
      freshness.dependsOn(PLANET_SCOPE);
      freshness.dependsOn("site");
      const name = visit.query.group;
      const group = name ? await findGroup(parts, { handle: handleFrom(name) }) : undefined;
      // Roller's own name for the whole Planet.
      if (name && !group && name !== "all") return undefined;
      return respond(visit, {
        group,
        title: group?.title ?? titleOfPlanet(parts),
        description: group?.description ?? parts.settings.get(planetDescription),
      });
    },
  });
