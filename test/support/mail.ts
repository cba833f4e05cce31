import { mailServer } from "./loopback-servers.js";

/** A site with a real mail server. `newMails()` works the queue and gives what arrived, each with its first `link`. */
export async function siteWithMail(startSite) {
  const inbox = await mailServer();
  const site = await startSite({ SMTP_URL: inbox.url });
  async function newMails() {
    await site.runTask("mail");
    return inbox.mails
      .splice(0)
      .map((mail) => ({ ...mail, to: mail.to.join(), link: /http\S+/.exec(mail.text)?.[0] }))
      .sort((a, b) => a.to.localeCompare(b.to));
  }
  return { site, inbox, newMails };
}
