import { z } from "zod";
import { requirePermission, type Actor } from "../platform/actor.js";
import { inTransaction } from "../platform/database/transaction.js";
import { found } from "../platform/errors.js";
import type { Parts } from "../platform/parts.js";
import { settingsSchema, type Setting } from "../platform/settings/setting.js";
import { flag, validate, wholeNumber } from "../platform/validation.js";
import { checkVisibility, tellOfWeblogChange } from "./visibility.js";
import { derivedFields, generalFields } from "./weblog-fields.js";
import { visibilities, type Weblog } from "./weblog.js";

const changes = generalFields
  .extend({ active: flag, entriesPerPage: wholeNumber(1, 100), visibility: z.enum(visibilities) })
  .partial();

export const allWeblogSettings = (parts: Parts): Setting[] =>
  parts.features.flatMap((feature) => feature.weblogSettings ?? []);

/** Changes the general fields and the features' settings that `input` names, and leaves the rest alone. */
export async function updateWeblog(
  parts: Parts,
  actor: Actor,
  { id, teamRules }: Weblog,
  input: unknown,
): Promise<Weblog> {
  requirePermission(actor, { id, teamRules }, "administer");
  const general = validate(changes, input);
  const settings = validate(settingsSchema(allWeblogSettings(parts)), input);
  return inTransaction(parts, async (tx) => {
    const before = found(await tx.db<Weblog>("weblogs").where({ id }).forNoKeyUpdate().first());
    const { handle, title, description } = before;
    if (general.visibility && general.visibility !== before.visibility)
      checkVisibility(tx, actor, before, general.visibility);
    const derived = derivedFields({
      handle,
      title: general.title ?? title,
      description: general.description ?? description,
    });
    const row = { ...general, ...derived, settings: { ...before.settings, ...settings } };
    const weblog = found((await tx.db<Weblog>("weblogs").where({ id }).update(row).returning("*"))[0]);
    await tellOfWeblogChange(tx, actor, before, weblog);
    return weblog;
  });
}
