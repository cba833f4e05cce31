import { word } from "../page.js";
import { FRAME } from "./kept-markup.js";

const UNKEPT = `script, canvas, object, embed, input:not([type=hidden], [type=checkbox]), select, textarea, [hidden],
  iframe:not(${FRAME}), pre :is(img, video, audio, iframe, svg, math)`;

/** A page's icons, and the copy for the eye that KaTeX, MathJax and Wikipedia set beside a formula. */
const DECORATION = "svg[aria-hidden=true], button svg, :has(> math) + [aria-hidden=true]";

const isReachable = (source: Element): boolean => /^(https?:|\/)/i.test(source.getAttribute("src") ?? "");

/** Takes out of a paste what cannot reach readers, and gives the words that tell the writer so. */
export function leaveOut(body: HTMLElement): string {
  const all = (selector: string): Element[] => [...body.querySelectorAll(selector)];
  const hasNoFile = (player: Element): boolean =>
    player.matches("video, audio") && ![player, ...player.querySelectorAll("source")].some(isReachable);
  for (const each of all(DECORATION)) each.remove();
  const names = new Set<string>();
  for (const each of all(`${UNKEPT}, video, audio`)) {
    if (!body.contains(each) || !(each.matches(UNKEPT) || hasNoFile(each))) continue;
    names.add(`<${each.localName}${each.hasAttribute("hidden") ? " hidden" : ""}>`);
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
