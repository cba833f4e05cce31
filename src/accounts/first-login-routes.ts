import { route } from "../platform/http/editor-routes.js";
import { anyone, type Visit } from "../platform/http/gates.js";
import type { Notice } from "../platform/http/notices.js";
import { view, type Reply } from "../platform/http/replies.js";
import { formatDate } from "../platform/i18n/dates.js";
import { writeCsv } from "../platform/tables/write-csv.js";
import { useCode, useInvitation, type Slip } from "./first-login.js";
import { logIn } from "./login-steps.js";
import { showLink } from "./recovery-routes.js";

const PAGE = "/login/first";

export const firstLoginView = (values = {}): Reply => view("accounts/first-login", { values, menus: [] });

const byCode = route(PAGE, anyone, {
  show: () => firstLoginView(),
  submit: async (visit) => logIn(visit, await useCode(visit.parts, visit.req.ip, visit.body)),
});

const byInvitation = route("/login/invitation/:token", anyone, {
  show: (visit) => showLink(visit, "invite"),
  submit: async (visit) => logIn(visit, await useInvitation(visit.parts, visit.param("token"), visit.body)),
});

export const firstLoginRoutes = [byCode, byInvitation];

/** The page to print and cut up, with each slip in its owner's language. `back` is where Done leads. */
export function codeSheet(
  { parts, actor }: Visit,
  slips: Slip[],
  back: string,
  notices: Notice[] = [],
): Reply {
  const address = parts.urls.absolute(parts.urls.path(PAGE));
  const timeZone = actor?.timeZone ?? "UTC";
  return view("accounts/code-sheet", {
    slips: slips.map((slip) => ({
      ...slip,
      t: parts.catalogue.translator(slip.locale),
      until: formatDate(slip.expiresAt, "longDate", { locale: slip.locale, timeZone }),
    })),
    csv: Buffer.from(codesAsCsv(slips)).toString("base64"),
    address,
    back,
    notices,
    menus: [],
  });
}

export const codesAsCsv = (slips: Slip[]): string =>
  writeCsv([
    ["name", "username", "code", "expires"],
    ...slips.map(({ fullName, username, code, expiresAt }) => [fullName, username, code, expiresAt]),
  ]);
