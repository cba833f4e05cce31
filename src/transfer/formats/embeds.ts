import { escapeHtml } from "../../platform/html/escape.js";

const players: [RegExp, string, string][] = [
  [
    /^https?:\/\/(?:(?:www\.|m\.)?youtube\.com\/(?:watch\?(?:\S{0,200}&)?v=|embed\/|shorts\/|v\/)|youtu\.be\/)([\w-]{6,20})/,
    "https://www.youtube-nocookie.com/embed/",
    "YouTube",
  ],
  [/^https?:\/\/(?:www\.)?vimeo\.com\/(\d+)/, "https://player.vimeo.com/video/", "Vimeo"],
];

/** What other programs show for an address on a line of its own: a player where we know one, or else a link. */
export function embedded(url: string): string {
  for (const [pattern, player, title] of players) {
    const id = pattern.exec(url)?.[1];
    if (id)
      return `<iframe src="${player}${id}" title="${title}" width="640" height="360" loading="lazy" allowfullscreen></iframe>`;
  }
  const address = escapeHtml(url);
  if (/\.(mp3|m4a|oga|ogg|wav)$/i.test(url))
    return `<audio controls preload="none" src="${address}"></audio>`;
  if (/\.(mp4|m4v|webm|ogv|mov)$/i.test(url))
    return `<video controls preload="metadata" src="${address}"></video>`;
  return `<a href="${address}">${address}</a>`;
}

export const picture = (url: string, alt = ""): string =>
  `<img src="${escapeHtml(url)}" alt="${escapeHtml(alt)}">`;

export const figure = (html: string, captionHtml = "", attributes = ""): string =>
  `<figure${attributes}>${html}${captionHtml && `<figcaption>${captionHtml}</figcaption>`}</figure>`;

/** Other programs keep an entry's leading picture apart from its text. */
export const withLeadingPicture = (
  text: string,
  url: string | undefined,
  alt = "",
  captionHtml = "",
): string =>
  !url || text.includes(url.replace(/\.\w+$/, ""))
    ? text
    : `${figure(picture(url, alt), captionHtml)}\n\n${text}`;

/** The `name="value"` pairs of a shortcode. */
export function shortcodeAttributes(written: string): Record<string, string | undefined> {
  const pairs = written.matchAll(/\b([\w-]{1,40})=(?:"([^"]*)"|'([^']*)'|([^\s"']+))/g);
  return Object.fromEntries(
    [...pairs].map(([, name = "", ...values]) => [name.toLowerCase(), values.join("")]),
  );
}
