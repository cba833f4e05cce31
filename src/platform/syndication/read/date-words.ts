// English comes last, so that its reading of a word wins.
const LANGUAGES = "id tr el uk ru cs pl hu ro fi da nb sv nl ca it pt es fr de en".split(" ");

/** Hours east of UTC. Where letters stand for several zones, RFC 822's reading or the commonest. */
const ZONES = new Map(
  Object.entries({
    ...{ z: 0, ut: 0, utc: 0, gmt: 0, wet: 0, west: 1, bst: 1, cet: 1, met: 1, mez: 1, wat: 1 },
    ...{ cest: 2, mest: 2, mesz: 2, eet: 2, sast: 2, eest: 3, msk: 3, eat: 3, msd: 4, pkt: 5, ist: 5.5 },
    ...{ ict: 7, wib: 7, hkt: 8, sgt: 8, pht: 8, awst: 8, jst: 9, kst: 9, acst: 9.5, aest: 10, acdt: 10.5 },
    ...{ aedt: 11, nzst: 12, nzdt: 13, ndt: -2.5, nst: -3.5, brt: -3, art: -3, adt: -3, ast: -4 },
    ...{
      edt: -4,
      est: -5,
      cdt: -5,
      cst: -6,
      mdt: -6,
      mst: -7,
      pdt: -7,
      pst: -8,
      akdt: -8,
      akst: -9,
      hst: -10,
    },
  }),
);

const withoutAccents = (word: string): string => word.normalize("NFD").replace(/\p{M}|\./gu, "");

const monthsByLanguages = new Map<string[], Map<string, number>>();
const ENGLISH = ["en"];

function monthsIn(languages: string[]): Map<string, number> {
  let months = monthsByLanguages.get(languages);
  if (months) return months;
  months = new Map([
    ["sept", 9],
    ["mrz", 3],
  ]);
  // With a day, a month takes the form that it has in dates: "января" as well as "январь".
  const styles = [{ month: "long" }, { month: "long", day: "numeric" }, { month: "short" }] as const;
  for (const language of languages) {
    for (const style of styles) {
      const format = new Intl.DateTimeFormat(language, { ...style, timeZone: "UTC" });
      for (let month = 1; month <= 12; month++) {
        const parts = format.formatToParts(Date.UTC(2001, month - 1, 15));
        const name = parts.find(({ type }) => type === "month")?.value ?? "";
        months.set(withoutAccents(name.toLowerCase()), month);
      }
    }
  }
  monthsByLanguages.set(languages, months);
  return months;
}

/** The month among a date's words, in lower case. The last wins, since a weekday such as "mar" comes first. */
export function monthAmong(words: string[]): number | undefined {
  for (const word of words.toReversed()) {
    const month = monthsIn(ENGLISH).get(word) ?? monthsIn(LANGUAGES).get(withoutAccents(word));
    if (month) return month;
  }
  return undefined;
}

/** Minutes east of UTC, for a zone's letters in lower case. */
export function zoneOffset(word: string): number | undefined {
  const hours = ZONES.get(word);
  return hours === undefined ? undefined : hours * 60;
}
