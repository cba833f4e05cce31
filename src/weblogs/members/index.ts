import type { Feature } from "../../platform/feature.js";
import { mainMenuPanels } from "../hooks.js";
import { memberRoutes } from "./member-routes.js";
import { invitationsOf } from "./member.js";

export const members: Feature = {
  routes: memberRoutes,
  subscriptions: [
    mainMenuPanels.on(async (parts, { actor }) => {
      const invitations = await invitationsOf(parts, actor.id);
      return invitations.length > 0
        ? { view: "weblogs/invitations-panel", order: 10, data: { invitations } }
        : undefined;
    }),
  ],
};
