import type { Knex } from "knex";
import { requireGlobalAdmin, type Actor } from "../actor.js";
import { announceChange } from "../cache/changes.js";
import { inTransaction } from "../database/transaction.js";
import { invalidField } from "../errors.js";
import { Hook } from "../hooks.js";
import type { Parts } from "../parts.js";
import { validate } from "../validation.js";
import { settingsSchema, type Setting } from "./setting.js";

/** The site's settings, held in memory and reloaded whenever any process changes one. */
export class SiteSettings {
  private values = new Map<string, unknown>();
  private reloads = Promise.resolve();

  constructor(
    private readonly db: Knex,
    readonly all: Setting[],
  ) {}

  get<T>(setting: Setting<T>): T {
    return (this.values.get(setting.key) as T | undefined) ?? setting.default;
  }

  reload(): Promise<void> {
    const load = async (): Promise<void> => {
      const rows = await this.db<{ key: string; value: unknown }>("settings").select("key", "value");
      this.values = new Map(rows.map(({ key, value }) => [key, value]));
    };
    // In turn, so that an older answer never replaces a newer one.
    return (this.reloads = this.reloads.then(load, load));
  }
}

export const siteSettingsChanged = new Hook<{ actor: Actor; keys: string[] }>();

/** Sets those settings that `input` has keys for. */
export async function changeSiteSettings(parts: Parts, actor: Actor, input: unknown): Promise<void> {
  requireGlobalAdmin(actor);
  const values = validate(settingsSchema(parts.settings.all), input);
  const changed = parts.settings.all.filter(
    (each) =>
      each.key in values && JSON.stringify(values[each.key]) !== JSON.stringify(parts.settings.get(each)),
  );
  for (const setting of actor.id === null ? [] : changed) {
    // A form sends every setting, and a stored value that validation only tidies was not chosen anew.
    if (setting.schema.safeParse(parts.settings.get(setting)).data === values[setting.key]) continue;
    const caveat = setting.refusesCaveat && setting.caveat?.(parts, values[setting.key]);
    if (caveat) throw invalidField(setting.key, caveat.key, caveat.values);
  }
  const rows = changed.map(({ key }) => ({ key, value: JSON.stringify(values[key]) }));
  if (rows.length === 0) return;
  await inTransaction(parts, async (tx) => {
    await tx.db("settings").insert(rows).onConflict("key").merge();
    await siteSettingsChanged.run(tx, { actor, keys: rows.map(({ key }) => key) });
    await announceChange(tx, "all");
  });
}
