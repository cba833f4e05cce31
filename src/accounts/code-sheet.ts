import type { Visit } from "../platform/http/gates.js";
import type { Notice } from "../platform/http/notices.js";
import { view, type Reply } from "../platform/http/replies.js";
import { formatDate } from "../platform/i18n/dates.js";
import type { Parts } from "../platform/parts.js";
import { writeCsv } from "../platform/tables/write-csv.js";
import type { Slip } from "./first-login.js";

export const FIRST_LOGIN = "/login/first";

/** For the view `accounts/slips`, which has each slip in its owner's language. */
export const slipsData = ({ urls, catalogue }: Parts, slips: Slip[], timeZone = "UTC"): object => ({
  address: urls.absolute(urls.path(FIRST_LOGIN)),
  slips: slips.map((slip) => ({
    ...slip,
    t: catalogue.translator(slip.locale),
    until: formatDate(slip.expiresAt, "longDate", { locale: slip.locale, timeZone }),
  })),
});

export const slipsAsCsv = (slips: Slip[]): string =>
  writeCsv([
    ["name", "username", "team", "code", "expires"],
    ...slips.map(({ fullName, username, team = "", code, expiresAt }) => [
      fullName,
      username,
      team,
      code,
      expiresAt,
    ]),
  ]);

/** The page to print and cut up. `back` is where Done leads. */
export const codeSheet = (
  { parts, actor }: Visit,
  slips: Slip[],
  back: string,
  notices: Notice[] = [],
): Reply =>
  view("accounts/code-sheet", {
    ...slipsData(parts, slips, actor?.timeZone),
    csv: Buffer.from(slipsAsCsv(slips)).toString("base64"),
    back,
    notices,
    menus: [],
  });
