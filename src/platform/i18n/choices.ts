export interface Choice {
  value: string | number;
  label: string;
}

const commonLocales =
  `af ar bg bn ca cs cy da de de-AT de-CH el en en-AU en-CA en-GB en-IN eo es es-MX et eu fa fi fr
  fr-CA ga gl he hi hr hu id is it ja ko lt lv ms nb nl pl pt pt-BR ro ru sk sl sr sv sw ta th tr uk ur vi zh-CN
  zh-TW`.split(/\s+/);

const withCurrent = (list: string[], current: string): string[] => [...new Set([...list, current])];

let localeNames: Choice[] | undefined;

/** Each language under its own name, so that anyone can find theirs. */
export function localeChoices(current: string): Choice[] {
  const choice = (value: string): Choice => ({
    value,
    label: new Intl.DisplayNames(value, { type: "language", languageDisplay: "standard" }).of(value) ?? value,
  });
  localeNames ??= commonLocales.map(choice).sort((a, b) => a.label.localeCompare(b.label, "en"));
  return commonLocales.includes(current) ? localeNames : [choice(current), ...localeNames];
}

export const timeZoneChoices = (current: string): Choice[] =>
  withCurrent(["UTC", ...Intl.supportedValuesOf("timeZone")], current).map((value) => ({
    value,
    label: value.replaceAll("_", " "),
  }));
