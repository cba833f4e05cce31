import { z } from "zod";
import { message, Refusal, refuse } from "../../platform/errors.js";
import { route } from "../../platform/http/editor-routes.js";
import { globalAdmin, type UserVisit } from "../../platform/http/gates.js";
import { warning } from "../../platform/http/notices.js";
import { redirect, view, type Reply } from "../../platform/http/replies.js";
import { groupSettings } from "../../platform/settings/setting.js";
import { changeSiteSettings, formValues, withKeptSecrets } from "../../platform/settings/site-settings.js";
import { idFrom, line, validate } from "../../platform/validation.js";
import { directoryCounters } from "../check-login.js";
import { checkInDirectory } from "./directory.js";
import { unlinkAccount } from "./linked-accounts.js";
import { returnUrl, SIGN_ON_PATH } from "./provider-routes.js";
import { hasLdap, hasOidc, ldap, oidc, signOnSettings } from "./settings.js";
import { testView } from "./test-view.js";

const PAGE = "/admin/sign-on";

const show = ({ parts }: UserVisit): Reply =>
  view("accounts/sign-on/settings", {
    groups: groupSettings(parts, signOnSettings),
    returnUrl: returnUrl(parts),
    testUrl: hasOidc(parts) && parts.urls.path(SIGN_ON_PATH, { test: true }),
    hasLdap: hasLdap(parts),
    notices: [
      ...(parts.settings.get(oidc.issuer) && !hasOidc(parts) ? [message("signOn.needsClientId")] : []),
      ...(parts.settings.get(ldap.url) && !hasLdap(parts) ? [message("signOn.needsBaseDn")] : []),
      ...signOnSettings.flatMap((each) => each.caveat?.(parts, parts.settings.get(each)) ?? []),
    ].map(warning),
    values: formValues(parts, signOnSettings),
  });

const settings = route(PAGE, globalAdmin, {
  tab: { area: "admin", order: 25, label: "signOn.title" },
  show,
  async submit({ parts, actor, body }) {
    await changeSiteSettings(parts, actor, withKeptSecrets(parts, body));
    return redirect(parts.urls.path(PAGE), message("common.saved"));
  },
});

const typed = z.object({ username: line(254).min(1), password: z.string().min(1) });

const directoryTest = route(`${PAGE}/test`, globalAdmin, {
  onlyLooks: true,
  show,
  async submit(visit) {
    const { parts, req, body } = visit;
    const { username, password } = validate(typed, body);
    if (!hasLdap(parts)) throw refuse("conflict", "signOn.notSetUp");
    const counters = directoryCounters(parts, { username, address: req.ip });
    const outcome = await checkInDirectory(parts, counters, { name: username }, password).catch(
      (error: unknown) => {
        if (error instanceof Refusal) return error;
        throw error;
      },
    );
    return testView(visit, outcome ?? refuse("invalid", "signOn.test.nobody"));
  },
});

const unlink = route("/admin/users/:id/unlink", globalAdmin, {
  async submit({ parts, actor, param }) {
    const id = idFrom(param("id"));
    await unlinkAccount(parts, actor, id);
    return redirect(parts.urls.path(`/admin/users/${id}`), message("signOn.unlinked"));
  },
});

export const adminRoutes = [settings, directoryTest, unlink];
