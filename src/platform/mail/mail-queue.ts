import { SECOND } from "../clock.js";
import { errorText } from "../errors.js";
import { Hook } from "../hooks.js";
import { enqueue, PermanentFailure, type Queue } from "../jobs/queue.js";
import { queueTask } from "../jobs/worker.js";
import { isLoopback } from "../outbound/addresses.js";
import type { Parts } from "../parts.js";
import { siteAdminEmail, siteName } from "../settings/core-settings.js";

export interface Mail {
  to: string;
  subject: string;
  text: string;
  replyTo?: string | undefined;
  /** An address that takes a POST as "stop these mails" (RFC 8058). */
  unsubscribeUrl?: string;
}

export const canSendMail = (parts: Parts): boolean => parts.config.smtpUrl !== undefined;

/** Queues a mail with the transaction. Gives false where the site has no mail server, or the user no address. */
export async function queueMail(tx: Parts, mail: Mail): Promise<boolean> {
  if (!canSendMail(tx) || !mail.to) return false;
  await enqueue(tx, mailQueue, mail);
  return true;
}

/** For a command, which may run without the server's `SMTP_URL`. The server drops the mail if it has none either. */
export async function leaveMailForServer(tx: Parts, mail: Mail): Promise<void> {
  if (mail.to) await enqueue(tx, mailQueue, { ...mail, isLeftForServer: true });
}

/** Asked as each queued mail is about to go out. If any listener says true, the mail is dropped. */
export const mailWithheld = new Hook<Mail, boolean>();

/** Sends at once, and throws what the mail server says. */
export async function sendMail({ config, settings, urls }: Parts, mail: Mail): Promise<void> {
  const { createTransport } = await import("nodemailer");
  const timeouts = {
    connectionTimeout: 15 * SECOND,
    greetingTimeout: 15 * SECOND,
    socketTimeout: 30 * SECOND,
  };
  const address = settings.get(siteAdminEmail) || `platen@${new URL(urls.origin).hostname}`;
  await createTransport({ url: config.smtpUrl, ...timeouts }).sendMail({
    from: config.mailFrom ?? { name: settings.get(siteName), address },
    to: { name: "", address: mail.to },
    ...(mail.replyTo && { replyTo: { name: "", address: mail.replyTo } }),
    subject: mail.subject.replace(/\s+/g, " "),
    text: mail.text,
    headers: {
      "Auto-Submitted": "auto-generated",
      ...(mail.unsubscribeUrl && {
        "List-Unsubscribe": `<${mail.unsubscribeUrl}>`,
        "List-Unsubscribe-Post": "List-Unsubscribe=One-Click",
      }),
    },
  });
}

interface Rejection {
  command?: string;
  responseCode?: number;
  response?: string;
}

/** Only the recipient or the mail itself. A refused login, sender or relay is the operator's to mend, so mail waits. */
const isRefusedForGood = ({ command = "", responseCode = 0, response = "" }: Rejection): boolean =>
  responseCode >= 500 &&
  /^(RCPT|DATA)/.test(command) &&
  !/^53\d|\b5\.7\.\d|relay|authenticat/i.test(response);

/** Without `smtps:` or `requireTLS`, encryption is up to the server, and to anyone on the way to it. */
export function mayExposePassword({ config }: Parts): boolean {
  const url = URL.parse(config.smtpUrl ?? "");
  if (!url?.password || url.protocol === "smtps:" || isLoopback(url.hostname)) return false;
  return !["requireTLS", "secure"].some((option) => url.searchParams.get(option) === "true");
}

const mailQueue: Queue<Mail & { isLeftForServer?: boolean }> = {
  name: "mail",
  concurrency: 2,
  async perform(parts, mail) {
    if (mail.isLeftForServer && !canSendMail(parts)) return;
    if ((await mailWithheld.run(parts, mail)).includes(true)) return;
    await sendMail(parts, mail).catch((error: unknown) => {
      throw isRefusedForGood(error as Rejection) ? new PermanentFailure(errorText(error)) : error;
    });
  },
};

export const mailTask = queueTask(mailQueue);
