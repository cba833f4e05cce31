import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createAppPassword } from "../../dist/accounts/app-passwords.js";
import { createUser } from "../../dist/accounts/create-user.js";
import { loadActor } from "../../dist/accounts/user.js";
import { openSite } from "../../dist/cli/open-site.js";
import { addCategory } from "../../dist/entries/categories/edit-categories.js";
import { saveEntry } from "../../dist/entries/save-entry.js";
import { operator } from "../../dist/platform/actor.js";
import { readConfig } from "../../dist/platform/config.js";
import { runningPostgres } from "../../dist/platform/database/postgres-cluster.js";
import { sql } from "../../dist/platform/database/sql.js";
import { inTransaction } from "../../dist/platform/database/transaction.js";
import { packagePath } from "../../dist/platform/paths.js";
import { changeSiteSettings } from "../../dist/platform/settings/site-settings.js";
import { listThemes } from "../../dist/themes/installed-themes.js";
import { createWeblog } from "../../dist/weblogs/create-weblog.js";
import { updateWeblog } from "../../dist/weblogs/update-weblog.js";

export async function withParts(DATA_DIR, work) {
  const site = await openSite(readConfig({ DATA_DIR }));
  try {
    const result = await work(site.parts);
    await site.parts.db.raw("vacuum analyze");
    return result;
  } finally {
    await site.close();
  }
}

/** A site whose weblog "bench" has the posts, ten to a page and to a feed as in WordPress. */
export const seed = (dataDir, posts) =>
  withParts(dataDir, async (parts) => {
    const user = await createUser(parts, operator, {
      username: "bench",
      email: "bench@example.org",
      password: "bench-password",
    });
    const created = await createWeblog(parts, operator, user.id, { handle: "bench", title: "Benchmark" });
    const weblog = await updateWeblog(parts, operator, created, { entriesPerPage: 10 });
    await changeSiteSettings(parts, operator, { "feeds.defaultEntries": 10 });
    const actor = await loadActor(parts, user.id);
    const categoryIds = new Map();
    for (const name of new Set(posts.map(({ category }) => category))) {
      categoryIds.set(name, (await addCategory(parts, actor, weblog, { name })).id);
    }
    for (let start = 0; start < posts.length; start += 500) {
      await parts.db.raw("analyze entries");
      await inTransaction(parts, async (tx) => {
        for (const { title, slug, date, category, html } of posts.slice(start, start + 500)) {
          const entry = {
            title,
            anchor: slug,
            publishedAt: new Date(date),
            text: html,
            categoryId: categoryIds.get(category),
          };
          await saveEntry(
            tx,
            actor,
            weblog,
            { ...entry, status: "published", format: "html" },
            { quiet: true },
          );
        }
      });
    }
  });

/** The blog id, name and application password of a desktop client. */
export const clientLogin = (dataDir) =>
  withParts(dataDir, async (parts) => {
    const actor = await loadActor(parts, (await parts.db("users").first()).id);
    const { password } = await createAppPassword(parts, actor, {
      name: `Benchmark ${Date.now()}`,
      passwordForClient: "bench-password",
    });
    return ["bench", "bench", password];
  });

export const COPIED =
  "author_id, byline, status, title, format, text, text_html, digest, created_at, updated_at";

/** Brings the site to so many weblogs, each new one with one entry. */
export async function addWeblogs({ db }, count = 10_000) {
  const { last } = await db("weblogs").max("id as last").first();
  await db.raw(`
    insert into weblogs (handle, title, title_html, name, description, description_html, email, locale, time_zone, theme, created_at)
    select 'w' || n, 'Weblog ' || n, 'Weblog ' || n, 'Weblog ' || n, '', '', '', 'en', 'UTC', 'basic', now()
    from generate_series(${last + 1}, ${count}) n;
    insert into categories (weblog_id, name, path) select id, 'General', '/General' from weblogs where id > ${last};
    insert into entries (weblog_id, category_id, anchor, published_at, ${COPIED})
    select c.weblog_id, c.id, anchor, published_at, ${COPIED} from categories c join entries e on e.id = c.weblog_id
    where c.weblog_id > ${last}`);
}

/** Adds the weblogs w1, w2, … in all the themes in turn, each with copies of the benchmark's posts and a few tags. */
export async function addFullWeblogs(parts, count, entries) {
  const themes = listThemes(parts).map(({ name }) => name);
  await sql(
    parts.db,
    `insert into weblogs (handle, title, title_html, name, description, description_html, email, locale, time_zone, theme, entries_per_page, created_at)
     select 'w' || n, 'Weblog ' || n, 'Weblog ' || n, 'Weblog ' || n, 'Notes', 'Notes', '', 'en', 'UTC', ($2::text[])[1 + n % cardinality($2)], 10, now()
     from generate_series(1, $1::integer) n`,
    [count, themes],
  );
  await sql(
    parts.db,
    `set statement_timeout = 0;
     insert into categories (weblog_id, name, path)
     select id, name, '/' || name from (select id from weblogs where id > 1) w, unnest(array['General', 'Travel', 'Work']) name;
     insert into entries (weblog_id, category_id, anchor, tags, published_at, ${COPIED})
     select w.id, ids[1 + n % 3], 'post-' || n, array['tag' || n % 7, 'topic' || n % 4],
       timestamptz '2025-01-01' - n * interval '${Math.ceil(500 / entries)} days' - w.id * interval '1 minute', ${COPIED}
     from (select weblog_id as id, array_agg(id) as ids from categories where weblog_id > 1 group by 1) w,
       generate_series(1, ${entries}) n, lateral (select * from entries where id = 1 + (w.id * 131 + n) % 10000) e
     order by w.id, n`,
  );
}

/** Starts a program that prints its address, and resolves when it has. */
export async function startProcess(args, env) {
  const began = performance.now();
  const child = spawn(process.execPath, args, {
    env: { PATH: process.env.PATH, ...env },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(child, "exit");
  const [line] = await Promise.race([once(child.stdout, "data"), exited]);
  const origin = /http:\/\/[\d.:]+/.exec(line)?.[0];
  if (!origin) throw new Error(`${args.join(" ")} did not start.`);
  return {
    origin,
    pid: child.pid,
    startSeconds: (performance.now() - began) / 1000,
    stop: () => (child.kill(), exited),
  };
}

export async function startPlaten(DATA_DIR, env = {}) {
  const server = await startProcess([packagePath("dist/cli/main.js"), "serve"], {
    DATA_DIR,
    PORT: "0",
    ...env,
  });
  const megabytes = () =>
    (pssOf(server.pid, new Set([runningPostgres(join(DATA_DIR, "postgres")).pid])) * 1024) / 1e6;
  return { ...server, megabytes };
}

/** Kilobytes of a process, of `others`, and of all that they started. */
function pssOf(pid, others) {
  const read = (id, file) => {
    try {
      return readFileSync(`/proc/${id}/${file}`, "utf8");
    } catch {
      return "";
    }
  };
  const family = others.add(pid);
  for (const id of family)
    for (const child of read(id, `task/${id}/children`).match(/\d+/g) ?? []) family.add(Number(child));
  return [...family].reduce(
    (sum, id) => sum + Number(/^Pss:\s+(\d+)/m.exec(read(id, "smaps_rollup"))?.[1] ?? 0),
    0,
  );
}
