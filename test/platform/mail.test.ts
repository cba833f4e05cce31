import { expect } from "vitest";
import { MINUTE } from "../../src/platform/clock.js";
import { queueMail } from "../../src/platform/mail/mail-queue.js";
import { mailServer } from "../support/loopback-servers.js";
import { test } from "../support/site.js";

test("a mail waits out a refusing server and arrives once, with no header added by its text", async ({
  startSite,
}) => {
  const inbox = await mailServer();
  const site = await startSite({ SMTP_URL: inbox.url, MAIL_FROM: "Blogs <blogs@example.org>" });
  await queueMail(site.parts, {
    to: "ada@example.org",
    subject: "Grüße\r\nBcc: bo@example.org",
    text: "こんにちは",
  });

  inbox.refuseWith = 451;
  await site.runTask("mail");
  inbox.refuseWith = 0;
  await site.runTask("mail");
  expect(inbox.mails).toEqual([]);

  site.clock.advance(MINUTE);
  await Promise.all([site.runTask("mail"), site.runTask("mail")]);
  expect(inbox.mails).toMatchObject([
    {
      to: ["ada@example.org"],
      subject: "Grüße Bcc: bo@example.org",
      headers: { from: "Blogs <blogs@example.org>" },
    },
  ]);
  expect(inbox.mails[0].text.trim()).toBe("こんにちは");
});
