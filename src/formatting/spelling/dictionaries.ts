export interface Dictionary {
  /** An npm package of Hunspell files. */
  packageName: string;
  /** Words in any other script are not this dictionary's to judge. */
  script: string;
}

// nspell holds every form of every word in memory, which rules out languages with very many forms.
const dictionaries = new Map<string, Dictionary>([
  ["en", { packageName: "dictionary-en", script: "Latin" }],
  ["es", { packageName: "dictionary-es", script: "Latin" }],
]);

export const dictionaryFor = (locale: string): Dictionary | undefined =>
  dictionaries.get(new Intl.Locale(locale).language);
