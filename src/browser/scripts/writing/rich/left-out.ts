import { word } from "../page.js";

const UNKEPT = `script, svg, canvas, object, embed, math, input:not([type=hidden]), select, textarea,
  iframe:not([src^='https://' i]), pre :is(img, video, audio, iframe)`;

const isReachable = (source: Element): boolean => /^(https?:|\/)/i.test(source.getAttribute("src") ?? "");

/** Takes out of a paste what cannot reach readers, and gives the words that tell the writer so. */
export function leaveOut(body: HTMLElement): string {
  const all = (selector: string): Element[] => [...body.querySelectorAll(selector)];
  const hasNoFile = (player: Element): boolean =>
    player.matches("video, audio") && ![player, ...player.querySelectorAll("source")].some(isReachable);
  const names = new Set<string>();
  for (const each of all(`${UNKEPT}, video, audio`)) {
    if (!body.contains(each) || !(each.matches(UNKEPT) || hasNoFile(each))) continue;
    names.add(`<${each.localName}>`);
    each.remove();
  }
  const local = all("img").filter(
    (picture) => !isReachable(picture) && !picture.matches("[src^='data:image/' i]"),
  );
  for (const picture of local) picture.remove();
  return [
    names.size > 0 && `${word("leftOut")} ${[...names].join(", ")}.`,
    local.length > 0 && word("picturesLeftOut"),
  ]
    .filter(Boolean)
    .join(" ");
}
