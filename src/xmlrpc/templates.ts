import { requirePermission } from "../platform/actor.js";
import { found } from "../platform/errors.js";
import { customizeTheme } from "../themes/custom/choose-theme.js";
import { saveTemplate } from "../themes/custom/save-template.js";
import { findTemplate, MAIN_TEMPLATE, usesCustomTemplates } from "../themes/custom/template.js";
import { asStranger } from "../themes/rendering/previewing.js";
import { themeOf } from "../themes/rendering/template-set.js";
import { stockSources } from "../themes/stock-theme.js";
import { writeInWeblog } from "../weblogs/write-in-weblog.js";
import { openWeblog } from "./access.js";
import { ignored, login, method, text } from "./method.js";

// Blogger has two templates, which are one here. Any other type is taken as a template's name.
const type = text
  .default("main")
  .transform((name) => (["main", "archiveIndex"].includes(name) ? MAIN_TEMPLATE : name));

export const templateMethods = {
  "blogger.getTemplate": method({ appkey: ignored, blogid: text, ...login, type }, async (call) => {
    const { parts, actor, weblog } = await openWeblog(call);
    requirePermission(actor, weblog, "design");
    if (usesCustomTemplates(parts, weblog)) return found(await findTemplate(parts, weblog, call.type)).source;
    return found(stockSources(parts, (await themeOf(asStranger(parts), weblog)).theme).get(call.type));
  }),

  "blogger.setTemplate": method(
    { appkey: ignored, blogid: text, ...login, source: text, type },
    async (call) => {
      const { parts, actor, weblog } = await openWeblog(call);
      await writeInWeblog(parts, weblog, async (tx) => {
        await saveTemplate(tx, actor, await customizeTheme(tx, actor, weblog), {
          name: call.type,
          source: call.source,
        });
      });
      return true;
    },
  ),
};
