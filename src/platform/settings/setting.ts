import { z } from "zod";
import type { Message } from "../errors.js";
import type { Parts } from "../parts.js";
import { flag, KB, line, listOf, longText, wholeNumber } from "../validation.js";

/**
 * One setting of the site or of a weblog. Its form field, its validation, `platen config` and the manual all
 * come from here, and its words from the messages `setting.KEY` and `setting.KEY.help`.
 */
export interface Setting<T = unknown> {
  key: string;
  /** Its section on the form, titled by the message `settingGroup.GROUP`. */
  group: string;
  control: "line" | "text" | "flag" | "number" | "choice" | "choices" | "secret";
  /** Labelled by the messages `setting.KEY.CHOICE`. */
  choices?: readonly string[];
  /** The choices that the form offers just now, if not all. */
  offered?: (parts: Parts) => readonly string[];
  schema: z.ZodType<T>;
  default: T;
  /** Why a valid value would not do what it says on this server. The form shows that for as long as it holds. */
  caveat?(parts: Parts, value: T): Message | undefined;
  /** A form may not choose a value with a caveat. A command may, since it may lack the server's environment. */
  refusesCaveat?: boolean;
  /** It is left off the Configuration page. */
  hasOwnPage?: boolean;
  /** For a secret: the address to which it is sent. */
  sentTo?: Setting<string>;
}

export const lineSetting = (
  key: string,
  group: string,
  initial = "",
  schema: z.ZodType<string> = line(500),
): Setting<string> => ({ key, group, control: "line", schema, default: initial });

/** Once it is stored, no page or command shows it. */
export const secretSetting = (key: string, group: string, sentTo: Setting<string>): Setting<string> => ({
  ...lineSetting(key, group, "", line(2000)),
  control: "secret",
  sentTo,
});

export const textSetting = (
  key: string,
  group: string,
  initial = "",
  schema: z.ZodType<string> = longText(64 * KB),
): Setting<string> => ({ key, group, control: "text", schema, default: initial });

export const flagSetting = (key: string, group: string, initial: boolean): Setting<boolean> => ({
  key,
  group,
  control: "flag",
  schema: flag,
  default: initial,
});

export const numberSetting = (
  key: string,
  group: string,
  initial: number,
  [min, max]: [number, number],
): Setting<number> => ({ key, group, control: "number", schema: wholeNumber(min, max), default: initial });

export const choiceSetting = <Choice extends string>(
  key: string,
  group: string,
  initial: NoInfer<Choice>,
  choices: readonly Choice[],
): Setting<Choice> => ({ key, group, control: "choice", choices, schema: z.enum(choices), default: initial });

/** Any number of `choices`. A command gives them separated by commas. */
export const choicesSetting = <Choice extends string>(
  key: string,
  group: string,
  initial: NoInfer<Choice>[],
  choices: readonly Choice[],
): Setting<Choice[]> => ({
  key,
  group,
  control: "choices",
  choices,
  schema: z.preprocess(
    (value) => (typeof value === "string" ? value.split(/[\s,]+/) : value),
    listOf(z.enum(choices)),
  ),
  default: initial,
});

/** Validates those of `settings` that the input names, and leaves the others out. */
export const settingsSchema = (settings: Setting[]): z.ZodType<Record<string, unknown>> =>
  z.preprocess(
    (input) => Object.fromEntries(Object.entries(input ?? {}).filter(([, value]) => value !== undefined)),
    z.object(Object.fromEntries(settings.map(({ key, schema }) => [key, schema.optional()]))),
  );

/** For the `settingFields` form macro. */
export function groupSettings(parts: Parts, settings: Setting[]): { group: string; settings: Setting[] }[] {
  return [...new Set(settings.map(({ group }) => group))].map((group) => ({
    group,
    settings: settings
      .filter((setting) => setting.group === group)
      .map((setting) => ({
        ...setting,
        choices: setting.offered?.(parts) ?? setting.choices,
        isStored: setting.control === "secret" && parts.settings.get(setting) !== "",
      })),
  }));
}
