import { isDeepStrictEqual } from "node:util";
import { expect } from "vitest";
import { importOpml } from "../../src/blogroll/import-opml.js";
import { postComment, postMemberComment } from "../../src/comments/post-comment.js";
import { addCategory, updateCategory } from "../../src/entries/categories/edit-categories.js";
import { deleteEntry, purgeEntry } from "../../src/entries/delete-entry.js";
import { sendBack } from "../../src/entries/review/review.js";
import { saveEntry } from "../../src/entries/save-entry.js";
import { operator } from "../../src/platform/actor.js";
import { MINUTE } from "../../src/platform/clock.js";
import { changeAppearance } from "../../src/themes/appearance/appearance.js";
import { customizeTheme } from "../../src/themes/custom/choose-theme.js";
import { saveTemplate } from "../../src/themes/custom/save-template.js";
import { importFile } from "../../src/transfer/import/import-file.js";
import { storeUpload } from "../../src/uploads/store-upload.js";
import { allWeblogSettings } from "../../src/weblogs/update-weblog.js";
import { test } from "../support/site.js";
import { picture } from "../uploads/files.js";
import { phoneVideo } from "../uploads/located.js";
import { comment, entriesOf, exportOf, fileOf, importBytes, post, unzip, wxr, zipOf } from "./exports.js";
import { columnsOfWeblogs, defaultOf, valuesOf } from "./schema.js";

/**
 * What does not move with a weblog, and why: whole tables, or single columns. Every other column must come back
 * from an export as it was, so a new one belongs either here or in the export and in `fillWeblog`.
 */
const LEFT_OUT = {
  "Each site numbers its own rows and names its own files.": `
    weblogs.id weblogs.uuid categories.id entries.id comments.id comments.revision comments.place old_addresses.id
    old_lists.id uploads.id uploads.stored_as bookmark_folders.id bookmarks.id templates.id`,
  "The weblog that takes the import exists already.": "weblogs.handle weblogs.creator_id weblogs.created_at",
  "Only the site's admin decides these, and an import grants nothing.": `
    weblogs.disabled weblogs.trusted planet_subscriptions planet_items planet_group_members`,
  "Accounts belong to the site, and nobody joins a weblog without agreeing.": `
    members invitations entries.writer_id comments.reader_id team_roles weblogs.team_id weblogs.team_rules`,
  "An export holds no secret.": "share_links mail_invitations",
  "An import must not make the site mail or call anyone.": `
    comments.mail_replies comments.announced ping_targets ping_links waiting_trackbacks`,
  "An export holds the weblog as it stands, without its trash and earlier versions.": `
    entries.trashed_from entries.trashed_by_limited entries.version entry_revisions
    templates.version templates.updated_at templates.deleted_at template_revisions`,
  "These name forms that are open on the old site.": "entries.request_key entries.last_save",
  "These count the old site's visits.": "total_hits daily_hits referrers",
  "These record the old site's own work.": "imports fetched_files template_failures comments.is_permanent",
};

const leftOut = Object.values(LEFT_OUT).flatMap((names) => names.trim().split(/\s+/));

/** A value that is not the default, for each setting of a weblog. */
function unusualSettings(parts) {
  const lines = {
    commentReplyAddress: "replies@example.org",
    "podcast.image": "https://a.example/cover.png",
  };
  const unusual = {
    flag: (setting) => !setting.default,
    number: (setting) => setting.default + 1,
    choice: (setting) => setting.choices.find((each) => each !== setting.default),
    choices: (setting) => setting.choices.filter((each) => !setting.default.includes(each)).slice(0, 1),
    line: ({ key }) => lines[key] ?? "Unusual",
    text: () => "unusual",
  };
  return Object.fromEntries(allWeblogSettings(parts).map((each) => [each.key, unusual[each.control](each)]));
}

const BLOGROLL = `<opml><body><outline text="Friends" description="Old ones"><outline text="Near">
  <outline text="Bo" description="Bees" htmlUrl="https://bo.example/" xmlUrl="https://bo.example/rss"
    priority="7" weight="3"/></outline></outline></body></opml>`;

async function fillWeblog(site, ada, lim) {
  // The search stems words by the language.
  await ada.configure({ locale: "de", visibility: "unlisted" });
  const as = [site.parts, operator, ada.weblog];
  const [general] = await site.parts.db("categories");
  await updateCategory(...as, general.id, { name: "Diary", description: "Days" });
  const longest = "Flowers ".repeat(25).trim();
  const { id: categoryId } = await addCategory(...as, { name: longest, parentId: general.id });
  await site.parts.db("categories").where({ id: categoryId }).update({ takesClientPosts: true });
  await storeUpload(...as, { name: "rose.jpg", content: await picture(90, 60).jpeg().toBuffer() });
  await storeUpload(...as, { name: "walk.mp4", content: phoneVideo });
  await importOpml(...as, Buffer.from(BLOGROLL));
  await customizeTheme(...as);
  await saveTemplate(...as, { name: "Start", description: "First", link: "go", source: "Hi", isHome: true });
  await saveTemplate(...as, { name: "Notes", contentType: "text/plain", source: "Notes" });
  await changeAppearance(...as, { accent: "#123456", logo: "rose.jpg", css: "p { color: red }" });

  const mention = comment(2, "<b>Cited</b>").replace(
    "<wp:comment>",
    "$&<wp:comment_type>pingback</wp:comment_type>",
  );
  const terms =
    '<category nicename="diary">Diary</category><category domain="tag" nicename="t">Talk</category>';
  await importBytes(
    ada,
    wxr([post(1, "talk", { "dc:creator": "A Guest", guid: "talk-1" }, terms + mention)]),
  );
  await site.parts.db("comments").update({ title: "A page that cites it", hasEarlyId: true });
  const entry = await ada.publish({
    title: "Roses",
    summary: "In *short*",
    text: "![](/resources/ada/rose.jpg)",
    format: "markdown",
    plugins: ["emoticons"],
    tags: "red",
    categoryId,
    commentDays: 3,
    enclosure: { url: "https://a.example/a.mp3", type: "audio/mpeg", length: 5 },
  });
  await site.parts.db("entries").where({ id: entry.id }).update({ classicMarkdown: true });
  await ada.configure({ blacklist: "pills" });
  const reader = { name: "Bo", email: "bo@example.org", url: "https://bo.example/" };
  const { id: parentId } = await postComment(site.parts, ada.weblog, entry, { ...reader, content: "Nice" });
  await site.configure({ "comments.escapeHtml": true });
  await postComment(site.parts, ada.weblog, entry, { ...reader, content: "Buy pills" });
  await postMemberComment(site.parts, await lim.actor(), ada.weblog, entry, { content: "Thanks", parentId });
  site.clock.advance(MINUTE);
  await saveEntry(...as, { id: entry.id, anchor: "red-roses", pinned: true });

  const gone = await ada.publish({ title: "Gone", kind: "page" });
  await deleteEntry(...as, gone.id);
  await purgeEntry(...as, gone.id);

  const page = { title: "About", kind: "page", rightToLeft: true, allowComments: false };
  const pending = await lim.save({ ...page, status: "pending" });
  await sendBack(site.parts, await ada.actor(), ada.weblog, pending.id, { note: "Say more" });
  // More than one passage for the search.
  await ada.publish({ title: "Long", text: "word ".repeat(20_000) });
  await ada.configure({
    ...unusualSettings(site.parts),
    title: "The <em>Garden</em>",
    description: "All <b>green</b>",
    email: "garden@example.org",
    timeZone: "Asia/Tokyo",
    entriesPerPage: 7,
    active: false,
  });
}

/** Whether an import that ignored this column could not have come up with the same values. */
async function isTelling(site, column, rows, rowsOfNewWeblog) {
  const values = rows.map((row) => row[column.name]);
  if (column.type === "boolean" && column.default === null) return new Set(values).size > 1;
  const usual = [null, "", await defaultOf(site, column)];
  if (!column.target) usual.push(...rowsOfNewWeblog.map((row) => row[column.name]));
  return values.some((value) => !usual.some((each) => isDeepStrictEqual(each, value)));
}

test("each column of a weblog comes back from its export, or is named as left out", async ({ startSite }) => {
  const site = await startSite();
  const ada = await site.blogger("ada");
  await fillWeblog(site, ada, await site.member("lim", ada.weblog, "limited"));
  const elsewhere = await startSite();
  elsewhere.clock.advance(10 * MINUTE);
  const twin = await elsewhere.blogger("ada");
  await elsewhere.member("lim", twin.weblog, "limited");

  const all = await columnsOfWeblogs(site);
  const gone = leftOut.filter((name) => !all.some(({ table, path }) => name === table || name === path));
  expect(gone, "named as left out, but not in the database").toEqual([]);
  const carried = all.filter(({ table, path }) => !leftOut.includes(table) && !leftOut.includes(path));
  async function contentsOf(where) {
    const contents = {};
    for (const table of new Set(carried.map((column) => column.table))) {
      const columns = carried.filter((column) => column.table === table);
      contents[table] = await valuesOf(where, table, columns);
    }
    return contents;
  }

  const fresh = await contentsOf(elsewhere);
  const before = await contentsOf(site);
  const untried = [];
  for (const column of carried)
    if (!(await isTelling(site, column, before[column.table], fresh[column.table])))
      untried.push(column.path);
  expect(untried, "neither given a value by fillWeblog nor named as left out").toEqual([]);

  const report = await importFile(elsewhere.parts, operator, twin.weblog, {
    path: fileOf(await exportOf(ada)),
  });
  expect(await contentsOf(elsewhere)).toEqual(before);
  expect(report).toMatchObject({ problems: [], skipped: [] });
});

test("a weblog's admin imports her own Member marks, but no pin and nobody else's mark", async ({ site }) => {
  const ada = await site.blogger("ada");
  const bob = await site.member("bob", ada.weblog, "author");
  const entry = await ada.publish({ title: "Roses" });
  await saveEntry(site.parts, operator, ada.weblog, { id: entry.id, pinned: true });
  for (const member of [ada, bob])
    await postMemberComment(site.parts, await member.actor(), ada.weblog, entry, { content: "Mine" });
  const files = await unzip(await exportOf(ada));
  const exported = JSON.parse(files["entries.jsonl"]);
  const [own] = exported.comments;
  const edited = (changes) =>
    zipOf({ ...files, "entries.jsonl": JSON.stringify({ ...exported, ...changes }) });
  const marked = async () => (await site.visitor.open(entry.url)).texts(".by-member").join();
  const notes = (report) => report.notes.map(({ name, reason }) => `${name} ${reason.key}`);
  const empty = () => site.parts.db("entries").delete();

  await empty();
  const comments = [
    ...exported.comments,
    { ...own, key: "his name", name: "bob", caughtBy: { check: "links" } },
    { ...own, key: "his account", member: "bob" },
  ];
  const forged = await edited({ comments });
  const expected = ["Roses import.note.notPinned", "Roses import.note.notMarked"];
  expect(notes(await importBytes(ada, forged, { dryRun: true }))).toEqual(expected);
  expect(notes(await importBytes(ada, forged))).toEqual(expected);
  expect((await entriesOf(ada)).roses).toMatchObject({ pinned: false, commentCount: 4 });
  expect(await marked()).toMatch(/ada Member/);
  expect(await ada.read(ada.editor("comments"))).toContain("Mine");
  const markedRows = () => site.parts.db("comments").whereNotNull("memberId").orderBy("id");
  expect(await markedRows()).toMatchObject([{ key: own.key, memberId: ada.user.id, mailReplies: false }]);

  // The same holds for comments that a second import adds to an entry.
  await site.parts.db("comments").delete();
  expect(notes(await importBytes(ada, forged))).toContain("Roses import.note.notMarked");
  expect(await markedRows()).toMatchObject([{ key: own.key }]);

  // The site's admin has a say over every account, but marks only the weblog's members.
  await empty();
  const root = Object.assign(await site.admin(), { weblog: ada.weblog });
  const outsider = { ...own, key: "outsider", name: "root", member: "root" };
  const report = await importBytes(root, await edited({ comments: [...exported.comments, outsider] }));
  expect(notes(report)).toEqual(["Roses import.note.notMarked"]);
  expect(await markedRows()).toMatchObject([{ memberId: ada.user.id }, { memberId: bob.user.id }]);
  expect(await site.visitor.read("/")).toMatch(/Pinned.*Roses/s);

  // The fields that say so are optional.
  await empty();
  const plain = await edited({ pinned: undefined, comments: [{ ...own, member: undefined }] });
  expect(await importBytes(root, plain)).toMatchObject({ added: { posts: 1, comments: 1 }, notes: [] });
  expect(await markedRows()).toEqual([]);
});

test("the address of an entry in the trash is gone on the new site too", async ({ site }) => {
  const ada = await site.blogger("ada");
  const { id } = await ada.publish({ title: "Weeds" });
  await ada.save({ id, anchor: "nettles" });
  await deleteEntry(site.parts, operator, ada.weblog, id);
  await deleteEntry(site.parts, operator, ada.weblog, (await ada.saveDraft({ title: "Secret" })).id);

  await importBytes(await site.blogger("bo"), await exportOf(ada));
  const statusOf = async (anchor) => (await site.visitor.open(`/page/bo/entry/${anchor}`)).status;
  expect(await Promise.all(["weeds", "nettles", "secret"].map(statusOf))).toEqual([410, 410, 404]);
});
