import { found, message } from "../../platform/errors.js";
import { route } from "../../platform/http/editor-routes.js";
import { redirect, view } from "../../platform/http/replies.js";
import { flag } from "../../platform/validation.js";
import { editorPath, member, type WeblogVisit } from "../../weblogs/member-gate.js";
import { chooseTheme } from "../custom/choose-theme.js";
import { CUSTOM_THEME, customThemesAllowed, hasCustomTemplates } from "../custom/template.js";
import { changeWithCare } from "../editor/change-with-care.js";
import { sendPreview } from "../rendering/previewing.js";
import { appearanceOf, changeAppearance, possibleLogos } from "./appearance.js";
import { currentTheme } from "./current-theme.js";
import { themeCards, type ThemeCard } from "./describe-theme.js";
import { previewTheme } from "./preview.js";

/** Where the colour picker starts. */
const FIRST_ACCENT = "#2454c5";

/** The weblog's own templates, if it has any and the site allows them, and the installed themes. */
async function availableThemes({ parts, weblog, t }: WeblogVisit): Promise<ThemeCard[]> {
  const custom = {
    name: CUSTOM_THEME,
    title: t("appearance.custom"),
    description: t("appearance.custom.description"),
  };
  const hasOwn = parts.settings.get(customThemesAllowed) && (await hasCustomTemplates(parts, weblog));
  return [...(hasOwn ? [custom] : []), ...themeCards(parts, t)];
}

const namedTheme = async (visit: WeblogVisit): Promise<ThemeCard> =>
  found((await availableThemes(visit)).find(({ name }) => name === visit.param("name")));

const previewedPage = ({ query }: WeblogVisit): "home" | "entry" =>
  query.page === "entry" ? "entry" : "home";

const themePage = route(editorPath("theme"), member("administer"), {
  tab: { area: "preferences", order: 20, label: "appearance.title" },
  writing: { kind: "style", fields: ["css"] },
  async show(visit) {
    const { parts, weblog, t } = visit;
    const themes = await availableThemes(visit);
    const current = await currentTheme(parts, t, weblog);
    const { accent, logo, css } = appearanceOf(weblog);
    return view("appearance/themes", {
      themes,
      mayCustomize: parts.settings.get(customThemesAllowed),
      current: themes.find(({ name }) => name === current.name),
      reasons: current.reasons,
      logos: (await possibleLogos(parts, weblog)).map((name) => ({ value: name, label: name })),
      values: { ownAccent: accent !== "", accent: accent || FIRST_ACCENT, logo, css },
    });
  },
  async submit({ parts, actor, weblog, body }) {
    const accent = flag.safeParse(body.ownAccent).data ? body.accent : "";
    await changeAppearance(parts, actor, weblog, { ...body, accent });
    return redirect(parts.urls.editor(weblog, "theme"), message("common.saved"));
  },
});

const tryTheme = route(editorPath("theme/:name"), member("administer"), {
  show: async (visit) =>
    view("appearance/preview", { theme: await namedTheme(visit), shown: previewedPage(visit) }),
  async submit(visit) {
    const { parts, actor, weblog } = visit;
    const { name, title } = await namedTheme(visit);
    const { warnings } = await changeWithCare(visit, (tx) => chooseTheme(tx, actor, weblog, name));
    const switched = {
      ...message("appearance.switched", { theme: title }),
      link: { url: parts.urls.weblog(weblog), key: "common.viewWeblog" },
    };
    return redirect(parts.urls.editor(weblog, "theme"), switched, ...warnings);
  },
});

/** What the preview's frame shows: a weblog's page, with a weblog's headers and no token. */
const previewFrame = route(editorPath("theme/:name/frame"), member("administer"), {
  async show(visit) {
    const { name } = await namedTheme(visit);
    return sendPreview(visit, await previewTheme(visit.parts, visit.weblog, name, previewedPage(visit)));
  },
});

export const themeRoutes = [themePage, tryTheme, previewFrame];
