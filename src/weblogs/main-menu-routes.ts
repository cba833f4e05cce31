import { findUserById } from "../accounts/user.js";
import { may } from "../platform/actor.js";
import { found, message } from "../platform/errors.js";
import { route } from "../platform/http/editor-routes.js";
import { loggedIn } from "../platform/http/gates.js";
import { orderedPanels, redirect, view } from "../platform/http/replies.js";
import { localeChoices, timeZoneChoices } from "../platform/i18n/choices.js";
import { createWeblog, DEFAULT_THEME } from "./create-weblog.js";
import { mainMenuPanels, themeChoices } from "./hooks.js";
import { weblogsOnMenu } from "./members/member.js";
import { isInUse } from "./readers.js";
import { teamsForNewWeblog } from "./teams/team-weblogs.js";
import { offeredVisibilities, usualVisibility, visibilityChoices } from "./visibility.js";
import { mayCreateWeblog } from "./who-may-create.js";

const mainMenu = route("/editor", loggedIn, {
  tab: { area: "account", order: 10, label: "common.mainMenu" },
  show: async (visit) =>
    view("weblogs/main-menu", {
      weblogs: await weblogsOnMenu(visit.parts, visit.actor),
      panels: orderedPanels(await mainMenuPanels.run(visit.parts, visit)),
    }),
});

/** Where a login leads: with one weblog and nothing to attend to, straight to New Entry. */
const start = route("/editor/start", loggedIn, {
  async show(visit) {
    const { urls } = visit.parts;
    const { actor } = visit;
    const [only, ...others] = await weblogsOnMenu(visit.parts, actor);
    const panels = orderedPanels(await mainMenuPanels.run(visit.parts, visit));
    if (!only || !isInUse(only) || others.length > 0 || panels.length > 0)
      return redirect(urls.path("/editor"));
    return redirect(may(actor, only, "write") ? urls.editor(only, "entries/new") : urls.weblog(only));
  },
});

const create = route("/editor/create-weblog", loggedIn, {
  tab: { area: "account", order: 20, label: "weblogs.create" },
  async show({ parts, actor, t }) {
    const { locale, timeZone } = actor;
    const { teams, mayHaveNone } = await teamsForNewWeblog(parts, found(await findUserById(parts, actor.id)));
    const isChosenByTeam = !mayHaveNone && teams.every(({ rules }) => rules.includes("keepVisibility"));
    const visibility = (!mayHaveNone && teams[0]?.visibility) || parts.settings.get(usualVisibility);
    return view("weblogs/create", {
      mayCreate: await mayCreateWeblog(parts, actor),
      locales: localeChoices(locale),
      timeZones: timeZoneChoices(timeZone),
      themes: (await themeChoices.run(parts, undefined)).flat(),
      teams: teams.map(({ id, name }) => ({ value: id, label: name })),
      mayHaveNone,
      visibilities: isChosenByTeam ? [] : visibilityChoices(t, offeredVisibilities(parts, actor, visibility)),
      values: { locale, timeZone, visibility, theme: DEFAULT_THEME },
    });
  },
  async submit({ parts, actor, body }) {
    const { name } = await createWeblog(parts, actor, actor.id, body);
    return redirect(parts.urls.path("/editor"), message("weblogs.created", { name }));
  },
});

export const mainMenuRoutes = [mainMenu, start, create];
