import type { Reading } from "../../entries/public-entries.js";
import { appearanceOf } from "../../themes/appearance/appearance.js";
import { allShared, helper, type Variables } from "../../themes/rendering/variables.js";
import { toText, type PlainDict } from "../../templating/values.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { findUpload, uploadsScope, type Upload } from "../upload.js";

const MOST_SIZES = 2000;

async function pictureSizes({ parts, freshness }: Reading, weblog: Weblog): Promise<Map<string, PlainDict>> {
  freshness.dependsOn(uploadsScope(weblog));
  const rows = await parts
    .db<Upload>("uploads")
    .where({ weblogId: weblog.id })
    .whereNotNull("width")
    .orderBy("id", "desc")
    .limit(MOST_SIZES)
    .select("name", "width", "height");
  return new Map(rows.map(({ name, ...size }) => [name.toLowerCase(), size]));
}

/** For the pictures that templates show by themselves. */
export const sizeVariables: Variables = allShared({
  // Every page shows the logo, so this does not follow uploads. Styles set its size, and browsers correct its shape.
  logoSize(page) {
    const { logo } = appearanceOf(page.weblog);
    const load = async ({ parts }: Reading): Promise<PlainDict> => {
      const { width, height } = (await findUpload(parts, page.weblog, logo)) ?? {};
      return { width, height };
    };
    return logo && page.need(`size of logo ${logo}`, load, {});
  },
  getUploadSize: helper((page, [name], budget) => {
    budget.spend(30);
    const sizes = page.need(
      "picture sizes",
      (reading) => pictureSizes(reading, page.weblog),
      new Map<string, PlainDict>(),
    );
    return sizes.get(toText(name, budget).slice(0, 500).normalize().toLowerCase());
  }),
});
