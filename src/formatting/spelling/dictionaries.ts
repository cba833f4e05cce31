export interface Dictionary {
  /** An npm package of Hunspell files. */
  packageName: string;
  /** Words in any other script are not this dictionary's to judge. */
  script: string;
}

// German is missing because its dictionary is under the GPL alone.
const dictionaries = new Map<string, Dictionary>([
  ["en", { packageName: "dictionary-en", script: "Latin" }],
  ["es", { packageName: "dictionary-es", script: "Latin" }],
  ["fr", { packageName: "dictionary-fr", script: "Latin" }],
  ["ko", { packageName: "dictionary-ko", script: "Hangul" }],
  ["ru", { packageName: "dictionary-ru", script: "Cyrillic" }],
]);

export const dictionaryFor = (locale: string): Dictionary | undefined =>
  dictionaries.get(new Intl.Locale(locale).language);
