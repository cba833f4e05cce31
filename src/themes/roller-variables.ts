import { MINUTE } from "../platform/clock.js";
import { version } from "../platform/paths.js";
import { formatByPattern } from "../templating/date-pattern.js";
import { stringUtils, utilities } from "../templating/text-utilities.js";
import { Callable, toText, type Dict } from "../templating/values.js";
import { asDate } from "./helpers.js";
import { withLazy } from "./lazy.js";
import { contactAddress, creatorData } from "./page-variables.js";
import type { TemplatePage } from "./template-page.js";

/** Pages are cached by their address, so templates see a fixed few parameters. The last two are theirs alone. */
export const TEMPLATE_QUERY = ["catname", "before", "after", "q", "view", "sort"];

const TO_STRING_FORMAT = "EEEE MMMM dd, yyyy";

/** The variables that templates written for Roller expect. */
export function rollerVariables(page: TemplatePage): Dict {
  const { parts, weblog, view, query } = page;
  const { urls } = parts;
  const fixed = {
    ctxPath: urls.basePath,
    baseURL: urls.basePath,
    platenVersion: version,
    rollerVersion: version,
    toStringFormat: TO_STRING_FORMAT,
    plainFormat: "yyyyMMdd",
    isCommentPage: view.kind === "entry",
    utilities,
    stringUtils,
  };
  return withLazy(fixed, {
    now() {
      const now = parts.clock.now();
      page.freshness.expiresBy((Math.floor(+now / MINUTE) + 1) * MINUTE);
      return now;
    },
    absBaseURL: () => urls.absolute(urls.basePath),
    uploadPath: () => urls.upload(weblog, "").slice(0, -1),
    user: () => creatorData(page),
    userName: () => creatorData(page).userName,
    fullName: () => creatorData(page).fullName,
    emailAddress: () => contactAddress(page),
    locale() {
      const { language, region = "" } = new Intl.Locale(weblog.locale);
      return { language, country: region };
    },
    requestParameters: () =>
      Object.fromEntries(TEMPLATE_QUERY.flatMap((name) => (query[name] ? [[name, query[name]]] : []))),
    dateFormatter: () => ({
      format: new Callable(([date, pattern = TO_STRING_FORMAT], budget) =>
        formatByPattern(toText(pattern, budget), asDate(date), weblog, budget),
      ),
    }),
  });
}
