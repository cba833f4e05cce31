import { z } from "zod";
import { requirePermission, type Actor } from "../../platform/actor.js";
import { announceWeblogChange } from "../../platform/cache/changes.js";
import { sql } from "../../platform/database/sql.js";
import { inTransaction } from "../../platform/database/transaction.js";
import { invalidField } from "../../platform/errors.js";
import { Hook } from "../../platform/hooks.js";
import type { Parts } from "../../platform/parts.js";
import { KB, line, longText, validate } from "../../platform/validation.js";
import type { Weblog } from "../../weblogs/weblog.js";

/** The names of a weblog's uploaded pictures. */
export const logoChoices = new Hook<Weblog, string[]>();

const colour = line(100)
  .toLowerCase()
  .regex(/^(#?([\da-f]{3}){1,2})?$/, { error: "appearance.accent.invalid" })
  .transform((text) => {
    const digits = text.replace("#", "");
    return digits && `#${digits.length === 3 ? digits.replace(/./g, "$&$&") : digits}`;
  });

const appearanceFields = z.object({
  accent: colour.default(""),
  logo: line(500).default(""),
  css: longText(64 * KB).default(""),
});

/** What a weblog changes about any theme. An empty field leaves the theme as it is. */
export type Appearance = z.output<typeof appearanceFields>;

const unchanged: Appearance = { accent: "", logo: "", css: "" };

// Settings may also arrive by import, so what goes into a page is checked again here.
const checked = new WeakMap<Weblog["settings"], Appearance>();

export function appearanceOf({ settings }: Weblog): Appearance {
  let appearance = checked.get(settings);
  if (!appearance) {
    appearance = appearanceFields.safeParse(settings.appearance).data ?? unchanged;
    checked.set(settings, appearance);
  }
  return appearance;
}

/** The pictures that may be the logo. The present one stays among them, even if its file is gone. */
export async function possibleLogos(parts: Parts, weblog: Weblog): Promise<string[]> {
  const uploaded = (await logoChoices.run(parts, weblog)).flat();
  return [...new Set([...uploaded, appearanceOf(weblog).logo])].filter(Boolean);
}

/** Sets the accent colour, the logo and the extra CSS together. */
export async function changeAppearance(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  input: unknown,
): Promise<void> {
  requirePermission(actor, weblog, "administer");
  const appearance = validate(appearanceFields, input);
  if (appearance.css !== appearanceOf(weblog).css) requirePermission(actor, weblog, "design");
  if (appearance.logo && !(await possibleLogos(parts, weblog)).includes(appearance.logo)) {
    throw invalidField("logo", "appearance.logo.unknown");
  }
  await inTransaction(parts, async (tx) => {
    await sql(tx.db, "update weblogs set settings = settings || $2::jsonb where id = $1", [
      weblog.id,
      JSON.stringify({ appearance }),
    ]);
    await announceWeblogChange(tx, weblog);
  });
}
