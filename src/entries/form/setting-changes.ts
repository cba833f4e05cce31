import { pluginChoices } from "../../formatting/plugin-settings.js";
import { asSent, type Merged } from "../../platform/forms/changed-fields.js";
import type { Fields } from "../../platform/http/request-fields.js";
import type { Choice } from "../../platform/i18n/choices.js";
import type { WeblogVisit } from "../../weblogs/member-gate.js";
import { listCategories } from "../categories/category.js";

/** A setting that was changed elsewhere. `yours` is what the form would make of it, if that is something else. */
export interface SettingChange {
  label: string;
  theirs: string;
  yours: string | undefined;
}

/** Both values of each setting that was merged, in the words of the form. */
export async function describeChanges(
  { parts, weblog, t }: WeblogVisit,
  { kept, conflicts }: Merged,
  present: Fields,
  form: Fields,
): Promise<SettingChange[]> {
  const names = Object.keys(present).filter((name) => name in kept || name in conflicts);
  if (names.length === 0) return [];
  const choices: Record<string, Choice[] | undefined> = {
    categoryId: (await listCategories(parts, weblog)).map(({ id, name }) => ({ value: id, label: name })),
    plugins: pluginChoices(parts, t),
  };
  const inWords = (name: string, value: string): string => {
    if (typeof present[name] === "boolean") return t(value === "true" ? "form.ticked" : "form.notTicked");
    if (name === "commentDays") return t("entries.commentDays.choice", { days: Number(value) || 0 });
    if (name === "publishedAt") return value.replace("T", " ");
    if (name === "kind" && /^(post|page)$/.test(value)) return t(`entries.kind.${value}`);
    return choices[name]?.find((choice) => String(choice.value) === value)?.label ?? value;
  };
  const describe = (name: string, value: unknown): string =>
    asSent(value)
      .map((each) => inWords(name, each))
      .join(", ") || t("form.noValue");
  return names.map((name) => {
    const theirs = describe(name, present[name]);
    const yours = describe(name, form[name]);
    const label = parts.catalogue.has(`typed.${name}`) ? t(`typed.${name}`) : name;
    return { label, theirs, yours: yours === theirs ? undefined : yours };
  });
}
