import { MINUTE } from "../../platform/clock.js";
import { version } from "../../platform/paths.js";
import { formatByPattern } from "../../templating/date-pattern.js";
import { stringUtils, utilities } from "../../templating/text-utilities.js";
import { Callable, toText } from "../../templating/values.js";
import { asDate } from "./helpers.js";
import { contactAddress, creatorData } from "./page-variables.js";
import { allShared, facets, shared, type Variables } from "./variables.js";

/** Pages are cached by their address, so templates see a fixed few parameters. The last two are theirs alone. */
export const TEMPLATE_QUERY = ["catname", "before", "after", "q", "view", "sort"];

const TO_STRING_FORMAT = "EEEE MMMM dd, yyyy";

const sameOnAllPages = allShared({
  ctxPath: ({ parts }) => parts.urls.basePath,
  baseURL: ({ parts }) => parts.urls.basePath,
  absBaseURL: ({ parts: { urls } }) => urls.absolute(urls.basePath),
  uploadPath: ({ parts, weblog }) => parts.urls.upload(weblog, "").slice(0, -1),
  platenVersion: () => version,
  rollerVersion: () => version,
  toStringFormat: () => TO_STRING_FORMAT,
  plainFormat: () => "yyyyMMdd",
  utilities: () => utilities,
  stringUtils: () => stringUtils,
  user: creatorData,
  userName: (page) => creatorData(page).userName,
  fullName: (page) => creatorData(page).fullName,
  emailAddress: contactAddress,
  locale({ weblog }) {
    const { language, region = "" } = new Intl.Locale(weblog.locale);
    return { language, country: region };
  },
  dateFormatter: ({ weblog }) => ({
    format: new Callable(([date, pattern = TO_STRING_FORMAT], budget) =>
      formatByPattern(toText(pattern, budget), asDate(date), weblog, budget),
    ),
  }),
});

/** The variables that templates written for Roller expect. */
export const rollerVariables: Variables = {
  ...sameOnAllPages,
  isCommentPage: shared(({ view }) => view.kind === "entry", facets.kind),
  now({ parts, freshness }) {
    const now = parts.clock.now();
    freshness.expiresBy((Math.floor(+now / MINUTE) + 1) * MINUTE);
    return now;
  },
  requestParameters: ({ query }) =>
    Object.fromEntries(TEMPLATE_QUERY.flatMap((name) => (query[name] ? [[name, query[name]]] : []))),
};
