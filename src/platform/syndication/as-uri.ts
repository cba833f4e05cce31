/** The same address in the few characters that feeds and OPML allow. Browsers also leave `[`, `|` and the like as they are. */
export function asUri(address: string): string {
  if (/^[\w;/?:@&=+$.!~*'(),-]*$/.test(address)) return address;
  const written = URL.parse(address)?.href ?? address.toWellFormed();
  const [start = ""] = /^[a-z][a-z\d+.-]*:\/\/[^/?#]*/i.exec(written) ?? [];
  const forbidden = /[^\w;/?:@&=+$.!~*'(),%#-]|%(?![\da-f]{2})|(?<=#.*)#/giu;
  return start + written.slice(start.length).replace(forbidden, encodeURIComponent);
}
