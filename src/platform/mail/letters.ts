import type { MessageValues } from "../errors.js";
import type { Parts } from "../parts.js";
import { siteName } from "../settings/core-settings.js";
import { queueMail, type Mail } from "./mail-queue.js";

export interface Recipient {
  email: string;
  locale: string;
  disabled: boolean;
}

/** A mail in its recipient's language, from the messages `mail.NAME.subject` and `mail.NAME.text`. */
export function writeLetter(parts: Parts, to: Recipient, name: string, values: MessageValues = {}): Mail {
  const t = parts.catalogue.translator(to.locale);
  const all = { site: parts.settings.get(siteName), ...values };
  const signature = `-- \n${all.site}\n${parts.urls.absolute(parts.urls.path("/"))}`;
  return {
    to: to.email,
    subject: t(`mail.${name}.subject`, all),
    text: `${t(`mail.${name}.text`, all)}\n\n${signature}\n`,
  };
}

/** Gives false where the site has no mail server, or the recipient is disabled or has no address. */
export const queueLetter = async (
  tx: Parts,
  to: Recipient,
  name: string,
  values?: MessageValues,
): Promise<boolean> => !to.disabled && queueMail(tx, writeLetter(tx, to, name, values));
