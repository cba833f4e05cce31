import { z } from "zod";
import { plainText } from "../platform/html/plain-text.js";
import { sanitize } from "../platform/html/sanitize.js";
import { emailAddress, line, locale, timeZone } from "../platform/validation.js";
import type { Weblog } from "./weblog.js";

// `/HANDLE` leads to a weblog, so a handle may not be the first word of another address.
export const reservedHandles =
  `admin api assets atom comments editor feeds flavor healthz json login logout page planet
  planetatom planetrss register resources roller-services roller-ui rsd rss search sitemaps styles themes trackback
  unsubscribe weblogs webmention xmlrpc`.split(/\s+/);

export const handle = line(50)
  .toLowerCase()
  .min(1)
  .regex(/^[a-z0-9][a-z0-9_-]*$/, { error: "weblogs.invalidHandle" })
  .refine((text) => !reservedHandles.includes(text), { error: "weblogs.handleTaken" });

export const generalFields = z.object({
  title: line(200).min(1),
  description: line(1000),
  email: z.literal("").or(emailAddress),
  locale,
  timeZone,
});

type Typed = Pick<Weblog, "handle" | "title" | "description">;

export function derivedFields(typed: Typed): Pick<Weblog, "titleHtml" | "name" | "descriptionHtml"> {
  const titleHtml = sanitize(typed.title, "inline");
  const name = plainText(titleHtml);
  return {
    titleHtml: name ? titleHtml : typed.handle,
    name: name || typed.handle,
    descriptionHtml: sanitize(typed.description, "inline"),
  };
}
