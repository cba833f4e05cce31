import { expect } from "vitest";
import { siteWithMail } from "../support/mail.js";
import { test } from "../support/site.js";

const languageOf = (page) => page.all("html")[0].attribs.lang;

test("the browser, the user and the weblog each get their own language", async ({ startSite }) => {
  const { site, newMails } = await siteWithMail(startSite);
  const loginPage = (accepted) => site.visitor.open("/login", { headers: { "Accept-Language": accepted } });

  // Before login the browser decides, and the site's language stands in for one that Platen lacks.
  expect((await loginPage("de-AT")).texts("button")).toContain("Anmelden");
  await site.configure({ "site.locale": "fr" });
  const languages = {
    "de-AT": "de",
    "zh-CN": "zh-CN",
    zh: "zh-CN",
    "pt-BR": "fr",
    "pt-BR,pt;q=0.9,es;q=0.8,en;q=0.7": "es",
    "en;q=0.5,ru": "ru",
    "*": "en",
  };
  for (const [accepted, language] of Object.entries(languages))
    expect(languageOf(await loginPage(accepted)), accepted).toBe(language);

  // After login the user's locale decides, whatever the browser and the weblog say.
  const ada = await site.blogger("ada", { locale: "ru" });
  const profile = await ada.open("/editor/profile");
  expect(profile.text).toContain("machine-translated");
  await ada.submit(profile, "Save", { locale: "de-AT" });
  ada.headers["Accept-Language"] = "es";
  const refused = await ada.submit(ada.editor("entries/new"), "Im Blog veröffentlichen", { title: "" });
  expect([refused.status, languageOf(refused)]).toEqual([422, "de"]);
  expect(refused.text).toContain("Bitte füllen Sie dieses Feld aus.");

  // A mail is in the language of its recipient, not of whoever asked for it.
  site.visitor.headers["Accept-Language"] = "en";
  const forgot = (await site.visitor.open("/login")).link("Forgot your password?");
  await site.visitor.submit(forgot, "Mail Me a Link", { account: "ada" });
  const [mail] = await newMails();
  expect(mail.subject).toContain("Ein neues Passwort für");
  expect(mail.text).toContain("Um ein neues Passwort für das Konto ada zu wählen");

  // A weblog's pages follow the weblog, for every reader.
  for (const title of ["apple pear plum", "apple pear", "apple", "apple", "apple"])
    await ada.publish({ title, content: title });
  const weekdays = (page) => page.all("th").map((cell) => cell.attribs.abbr);
  const home = site.parts.urls.weblog(ada.weblog);
  const russian = await ada.open(home);
  expect(languageOf(russian)).toBe("ru");
  expect(russian.texts("caption").join()).toContain("май 2030");
  expect(weekdays(russian)[0]).toBe("понедельник");
  const found = { plum: "Найдена 1 запись.", pear: "Найдено 2 записи.", apple: "Найдено 5 записей." };
  for (const [q, words] of Object.entries(found))
    expect((await ada.submit(russian, "Поиск", { q })).text).toContain(words);

  // Without a translation the words are English, and the calendar is still the locale's.
  await ada.configure({ locale: "pt-BR" });
  const brazilian = await ada.open(home);
  expect(brazilian.texts("caption").join()).toContain("maio de 2030");
  expect(weekdays(brazilian)[0]).toBe("domingo");
  expect(brazilian.texts("button")).toContain("Search");
});
