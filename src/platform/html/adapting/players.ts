import { element, isBlank, isElement, restyle, styleOf, type HtmlElement, type HtmlNode } from "../tree.js";
import type { Adapting } from "./adapt.js";

/** A frame may run its own scripts, send its forms and open windows. It cannot lead the reader's window away. */
const SANDBOX =
  "allow-scripts allow-same-origin allow-forms allow-popups allow-popups-to-escape-sandbox allow-presentation";
const HARMLESS_FEATURE =
  /^(fullscreen|encrypted-media|picture-in-picture|autoplay|clipboard-write|web-share|accelerometer|gyroscope)$/;

/** Older embed codes of these say `http:`, and the same address answers to `https:`. */
const HAS_HTTPS =
  /(^|\.)((youtube(-nocookie)?|vimeo|dailymotion|soundcloud|bandcamp|spotify|google|ted)\.com|slideshare\.net|(archive|openstreetmap)\.org)$/;
const YOUTUBE = /^https?:\/\/(?:www\.)?youtube(?:-nocookie)?\.com\/(?:embed|v)\/(?!videoseries)([\w-]{11})/;

const PLACING = /^(position|top|right|bottom|left|inset|z-index)$/;
const PLACING_OR_SIZE = new RegExp(`${PLACING.source}|^(width|height|display|aspect-ratio)$`);

/** A frame, or else a link to what it would show. Nothing if it names no address. */
export function adaptEmbed(embed: HtmlElement, { policy, tell }: Adapting): HtmlNode[] | undefined {
  const { name, attributes } = embed;
  const address = addressOf(embed);
  if (!address) return name === "iframe" ? (tell("<iframe>"), []) : undefined;
  const video = YOUTUBE.exec(address)?.[1];
  if (policy === "entry" && name === "iframe" && /^https:\/\//i.test(address))
    return [asFrame(embed, address, tell)];
  if (policy === "entry" && video) {
    // The Flash player of old.
    const { width = "640", height = "360" } = attributes;
    const frame = element("iframe", { title: "YouTube", width, height, allowfullscreen: "" });
    return [asFrame(frame, `https://www.youtube-nocookie.com/embed/${video}`, tell)];
  }
  tell(`<${name}>`);
  // Counters and trackers have nothing to show.
  if (/^[01]$/.test(attributes.height ?? "") || styleOf(embed).get("display") === "none") return [];
  const href = video ? `https://www.youtube.com/watch?v=${video}` : address;
  return [element("a", { href }, [attributes.title?.trim() || href])];
}

function addressOf({ attributes, children }: HtmlElement): string | undefined {
  const movie = children
    .filter(isElement)
    .find((child) => /^(movie|src)$/i.test(child.attributes.name ?? ""));
  const written = (attributes.src ?? attributes.data ?? movie?.attributes.value ?? "").trim();
  const address = written.replace(/^\/\//, "https://");
  const url = URL.parse(address);
  if (url && !/^https?:$/.test(url.protocol)) return undefined;
  return url && HAS_HTTPS.test(url.hostname) ? address.replace(/^http:/i, "https:") : address;
}

function asFrame(frame: HtmlElement, src: string, tell: Adapting["tell"]): HtmlElement {
  if (/^(absolute|fixed)/.test(styleOf(frame).get("position") ?? "") && !hasOwnHeight(frame))
    fill(frame, "height:auto;aspect-ratio:16/9");
  // A frame's name would shadow a variable of the page.
  const { allow = "", name: _name, ...attributes } = frame.attributes;
  const features = allow.split(/[;,]/).flatMap((each) => /[a-z-]+/.exec(each.toLowerCase()) ?? []);
  for (const feature of features) if (!HARMLESS_FEATURE.test(feature)) tell(`allow="${feature}"`);
  const allowed = features.filter((feature) => HARMLESS_FEATURE.test(feature)).join("; ");
  return element("iframe", { ...attributes, src, allow: allowed, sandbox: SANDBOX });
}

const hasOwnHeight = (frame: HtmlElement): boolean =>
  /^[1-9][\d.]*(px|r?em)?$/.test(styleOf(frame).get("height") ?? frame.attributes.height ?? "");

function fill(player: HtmlElement, height: string): void {
  restyle(player, PLACING_OR_SIZE, `display:block;width:100%;${height}`);
  delete player.attributes.width;
  delete player.attributes.height;
}

/**
 * Embed codes lay a player over a box whose padding gives it its shape. No text may position anything, so the player
 * takes that shape itself. This also works in feed readers and in templates without our styles.
 */
export function fitToBox(box: HtmlElement): void {
  const shape = shapeOf(styleOf(box));
  const layers = shape ? layersIn(box) : [];
  const player = layers.pop();
  if (!shape || !player) return;
  const isLaidOver = [...layers, player].some((each) => styleOf(each).get("position") === "absolute");
  if (!isLaidOver && !shape.isPadding) return;
  restyle(box, shape.isPadding ? /^(position|padding.*|height|will-change)$/ : /^position$/);
  for (const layer of layers) restyle(layer, PLACING_OR_SIZE, shape.isPadding ? "" : "height:100%");
  if (player.name === "img") restyle(player, PLACING_OR_SIZE);
  else fill(player, shape.height);
}

function shapeOf(style: Map<string, string>): { height: string; isPadding: boolean } | undefined {
  const [top, , bottom] = style.get("padding")?.split(/\s+/) ?? [];
  const percents = [style.get("padding-top") ?? top, style.get("padding-bottom") ?? bottom].map((length) =>
    Number(/([\d.]{1,20})%/.exec(length ?? "")?.[1] ?? 0),
  );
  const percent = Math.max(...percents);
  if (percent >= 20) return { height: `height:auto;aspect-ratio:100/${percent}`, isPadding: true };
  const ratio = style.get("aspect-ratio");
  if (ratio) return { height: `height:auto;aspect-ratio:${ratio}`, isPadding: false };
  return /^[1-9][\d.]*(px|r?em|vh)$/.test(style.get("height") ?? "")
    ? { height: "height:100%", isPadding: false }
    : undefined;
}

/** The elements from just inside a box down to its player, if it holds nothing else. */
function layersIn({ children }: HtmlElement, depth = 3): HtmlElement[] {
  const shown = children.filter(
    (child) => !isBlank(child) && !(isElement(child) && /^(script|noscript|br)$/.test(child.name)),
  );
  const [only] = shown;
  if (depth === 0 || shown.length !== 1 || !only || !isElement(only)) return [];
  if (/^(iframe|video|img)$/.test(only.name)) return [only];
  const inner = layersIn(only, depth - 1);
  return inner.length > 0 ? [only, ...inner] : [];
}

/** Without controls a player could be neither started nor stopped. Only a blogger's silent video starts by itself. */
export function makePlayable({ name, attributes }: HtmlElement, { policy, tell }: Adapting): void {
  attributes.controls = "";
  if (!("autoplay" in attributes) || (policy === "entry" && name === "video" && "muted" in attributes))
    return;
  delete attributes.autoplay;
  tell("autoplay");
}
