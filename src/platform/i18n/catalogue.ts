import { readdirSync, readFileSync } from "node:fs";
import { IntlMessageFormat } from "intl-messageformat";
import { LRUCache } from "lru-cache";
import type { MessageValues, Refusal } from "../errors.js";
import { packagePath } from "../paths.js";

export type Translate = (key: string, values?: MessageValues) => string;

const FALLBACK = "en";

/** The product's words: ICU messages in `config/messages/LANGUAGE/FEATURE.json`, read when first needed. */
export class Catalogue {
  /** English is first, because a client that accepts any language is given the first. */
  readonly languages = [...new Set([FALLBACK, ...readdirSync(packagePath("config/messages"))])];
  private readonly messages = new Map<string, Map<string, string>>();
  private readonly translators = new LRUCache<string, Translate>({ max: 200 });
  private readonly formats = new Map<string, IntlMessageFormat>();

  /** The language we have that comes nearest to `locale`. */
  languageFor(locale: string): string {
    const primary = (tag: string): string | undefined => tag.toLowerCase().split("-")[0];
    return this.languages.find((language) => primary(language) === primary(locale)) ?? FALLBACK;
  }

  has(key: string): boolean {
    return this.read(FALLBACK).has(key);
  }

  translator(locale: string): Translate {
    let translate = this.translators.get(locale);
    if (!translate) this.translators.set(locale, (translate = this.translatorFor(this.languageFor(locale))));
    return translate;
  }

  private translatorFor(wanted: string): Translate {
    const messages = this.read(wanted);
    return (key, values) => {
      const own = messages.get(key);
      const text = own ?? this.read(FALLBACK).get(key);
      if (text === undefined) throw new Error(`There is no message "${key}".`);
      if (!text.includes("{")) return text;
      // A message that is not translated yet needs the plural rules of English too.
      return String(this.format(own === undefined ? FALLBACK : wanted, text).format(values));
    };
  }

  private format(language: string, text: string): IntlMessageFormat {
    let format = this.formats.get(language + text);
    if (!format) {
      format = new IntlMessageFormat(text, language, undefined, { ignoreTag: true });
      this.formats.set(language + text, format);
    }
    return format;
  }

  private read(language: string): Map<string, string> {
    let messages = this.messages.get(language);
    if (!messages) {
      const folder = packagePath("config/messages", language);
      const readFile = (file: string): [string, string][] =>
        Object.entries(JSON.parse(readFileSync(`${folder}/${file}`, "utf8")) as Record<string, string>);
      this.messages.set(language, (messages = new Map(readdirSync(folder).flatMap(readFile))));
    }
    return messages;
  }
}

/** A refusal as one line, for where there is no form to mark. */
export function explainRefusal(t: Translate, { reason, fields }: Refusal): string {
  const details = Object.entries(fields).map(([name, { key, values }]) => `${name}: ${t(key, values)}`);
  return details.length > 0 ? details.join(" ") : t(reason.key, reason.values);
}
