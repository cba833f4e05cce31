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

  /** The settings as they would be with these values. */
  with(values: Record<string, unknown>): SiteSettings {
    const changed = new SiteSettings(this.db, this.all);
    changed.values = new Map([...this.values, ...Object.entries(values)]);
    return changed;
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

/** Runs in the transaction, where `parts` still has the old settings. */
export const siteSettingsChanged = new Hook<{ actor: Actor; keys: string[]; settings: SiteSettings }>();

/** What a form shows of these settings. */
export const formValues = ({ settings }: Parts, list: Setting[]): Record<string, unknown> =>
  Object.fromEntries(
    list.filter(({ control }) => control !== "secret").map((each) => [each.key, settings.get(each)]),
  );

/**
 * A form leaves a secret empty to keep it. It is not kept for another address, or an admin could read it by having
 * it sent to a server of their own.
 */
export function withKeptSecrets({ settings }: Parts, form: Record<string, unknown>): Record<string, unknown> {
  const input = { ...form };
  for (const secret of settings.all) {
    const { key, sentTo } = secret;
    if (!sentTo || input[key]) continue;
    const address = sentTo.schema.safeParse(form[sentTo.key]).data ?? settings.get(sentTo);
    const isDropped = address === "" || form[`${key}.remove`] === "true";
    if (!isDropped && address !== settings.get(sentTo) && settings.get(secret) !== "")
      throw invalidField(key, "settings.secretAgain");
    input[key] = isDropped ? "" : undefined;
  }
  return input;
}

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
    await siteSettingsChanged.run(tx, {
      actor,
      keys: rows.map(({ key }) => key),
      settings: tx.settings.with(values),
    });
    await announceChange(tx, "all");
  });
}
