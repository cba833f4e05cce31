import { loadActor } from "../../accounts/user.js";
import { message } from "../../platform/errors.js";
import { route } from "../../platform/http/editor-routes.js";
import { globalAdmin } from "../../platform/http/gates.js";
import { warning } from "../../platform/http/notices.js";
import { redirect, view } from "../../platform/http/replies.js";
import { canSendMail } from "../../platform/mail/mail-queue.js";
import { groupSettings } from "../../platform/settings/setting.js";
import { changeSiteSettings, formValues, withKeptSecrets } from "../../platform/settings/site-settings.js";
import { sendTestMail } from "./test-mail.js";

const PAGE = "/admin/configuration";

const home = route("/admin", globalAdmin, { show: ({ parts }) => redirect(parts.urls.path(PAGE)) });

const configuration = route(PAGE, globalAdmin, {
  tab: { area: "admin", order: 10, label: "admin.configuration" },
  show({ parts }) {
    const settings = parts.settings.all.filter(({ hasOwnPage }) => !hasOwnPage);
    return view("site/admin/configuration", {
      groups: groupSettings(parts, settings),
      canSendMail: canSendMail(parts),
      notices: settings.flatMap((each) => each.caveat?.(parts, parts.settings.get(each)) ?? []).map(warning),
      values: formValues(parts, settings),
    });
  },
  async submit({ parts, actor, body }) {
    await changeSiteSettings(parts, actor, withKeptSecrets(parts, body));
    const page = parts.urls.path(PAGE);
    if (await loadActor(parts, actor.id)) return redirect(page, message("common.saved"));
    // They have just required two-factor login of themselves.
    const notices = [message("common.saved"), warning(message("twoFactor.setUpFirst"))];
    return redirect(parts.urls.path("/login", { next: page }), ...notices);
  },
});

const testMail = route(`${PAGE}/test-mail`, globalAdmin, {
  async submit({ parts, actor }) {
    const email = await sendTestMail(parts, actor);
    return redirect(parts.urls.path(PAGE), message("admin.testMail.sent", { email }));
  },
});

export const configurationRoutes = [home, configuration, testMail];
