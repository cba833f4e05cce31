import { may } from "../platform/actor.js";
import { message } from "../platform/errors.js";
import { route } from "../platform/http/editor-routes.js";
import { orderedPanels, redirect, valuesOfPanels, view } from "../platform/http/replies.js";
import { localeChoices, timeZoneChoices } from "../platform/i18n/choices.js";
import { groupSettings } from "../platform/settings/setting.js";
import { settingsPanels } from "./hooks.js";
import { editorPath, member } from "./member-gate.js";
import { allWeblogSettings, updateWeblog } from "./update-weblog.js";
import { offeredVisibilities, visibilityChoices } from "./visibility.js";
import { weblogSetting } from "./weblog.js";

export const settingsRoute = route(editorPath("settings"), member("administer"), {
  tab: { area: "preferences", order: 10, label: "weblogs.settings" },
  async show(visit) {
    const { parts, actor, weblog, t } = visit;
    const isKept = weblog.teamRules.includes("keepVisibility");
    const settings = allWeblogSettings(parts);
    const panels = orderedPanels(await settingsPanels.run(parts, visit));
    return view("weblogs/settings", {
      locales: localeChoices(weblog.locale),
      timeZones: timeZoneChoices(weblog.timeZone),
      groups: groupSettings(parts, settings),
      panels,
      visibilities: visibilityChoices(
        t,
        isKept ? [weblog.visibility] : offeredVisibilities(parts, actor, weblog.visibility),
      ),
      isKept,
      mayDelete: weblog.teamId === null || may(actor, weblog, "lead"),
      values: {
        ...weblog,
        ...valuesOfPanels(panels),
        ...Object.fromEntries(settings.map((each) => [each.key, weblogSetting(weblog, each)])),
      },
    });
  },
  async submit({ parts, actor, weblog, body }) {
    await updateWeblog(parts, actor, weblog, body);
    return redirect(parts.urls.editor(weblog, "settings"), message("common.saved"));
  },
});
