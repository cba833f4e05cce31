import { Parser } from "htmlparser2";

const INLINE =
  /^(a|abbr|acronym|b|bdi|cite|code|del|em|font|i|ins|kbd|mark|q|s|small|span|strong|sub|sup|time|u)$/;
const UNREAD = /^(script|style|template)$/;

/** The words of some HTML, on one line. With `atLeast`, reading stops soon after that many characters. */
export function plainText(html: string, atLeast = Infinity): string {
  let text = "";
  let unread = 0;
  const edge = (step: number) => (name: string) => {
    if (UNREAD.test(name)) unread += step;
    if (!INLINE.test(name)) text += " ";
  };
  const parser = new Parser({
    onopentagname: edge(1),
    onclosetag: edge(-1),
    ontext: (piece) => void (text += unread > 0 ? "" : piece),
  });
  const tidy = (): string => text.replace(/\s{2,}|[^\S ]/g, " ").trim();
  for (let at = 0, step = 1024; at < html.length; at += step, step *= 2) {
    if (text.length > atLeast && tidy().length > atLeast) break;
    parser.write(html.slice(at, at + step));
  }
  parser.end();
  return tidy();
}

/** At most `length` characters, cut between words where there are any, with an ellipsis if cut. */
export function shorten(text: string, length: number): string {
  if (text.length <= length) return text;
  const cut = text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, "");
  const space = cut.lastIndexOf(" ");
  return `${space > length / 2 ? cut.slice(0, space) : cut}…`;
}

export const excerpt = (html: string, length: number): string => shorten(plainText(html, length), length);
