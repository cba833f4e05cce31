import { hash } from "node:crypto";
import { listCategories } from "../entries/categories/category.js";
import { listFormerPaths } from "../entries/categories/former-paths.js";
import type { EntryEvent } from "../entries/hooks.js";
import { enqueue, PermanentFailure, type Queue } from "../platform/jobs/queue.js";
import { queueTask } from "../platform/jobs/worker.js";
import { statusMayPass } from "../platform/outbound/failure.js";
import type { Parts } from "../platform/parts.js";
import { feedFormatNames } from "../platform/syndication/feed-response.js";
import { hubUrl, suspended } from "./ping-settings.js";

const hubNotices: Queue<{ feedUrls: string[] }> = {
  name: "websub",
  concurrency: 4,
  async perform({ settings, outbound }, { feedUrls }) {
    const hub = settings.get(hubUrl);
    for (const url of hub ? feedUrls : []) {
      const { status } = await outbound.request(hub, {
        method: "POST",
        headers: { "Content-Type": "application/x-www-form-urlencoded" },
        body: new URLSearchParams({ "hub.mode": "publish", "hub.url": url }).toString(),
      });
      if (status >= 300)
        throw new (statusMayPass(status) ? Error : PermanentFailure)(`The hub answered ${status}.`);
    }
  },
};

export const websubTask = queueTask(hubNotices);

/** Tells the hub of each feed that holds the entry, or held it. */
export async function tellHub(tx: Parts, { weblog, entry, before }: EntryEvent): Promise<void> {
  const { settings, urls } = tx;
  const states = [entry, before].flatMap((each) => (each?.kind === "post" ? each : []));
  if (!settings.get(hubUrl) || settings.get(suspended) || states.length === 0) return;

  const categories = await listCategories(tx, weblog);
  const own = categories.filter(({ id }) => states.some(({ categoryId }) => categoryId === id));
  const holding = categories.filter(({ path }) => own.some((each) => `${each.path}/`.startsWith(`${path}/`)));
  // The hub knows subscribers by the address that a feed had when they subscribed.
  const former = (await listFormerPaths(tx, weblog)).filter(({ categoryId }) =>
    holding.some(({ id }) => id === categoryId),
  );
  const queries = [
    {},
    ...[...holding, ...former].map(({ path }) => ({ catname: path })),
    ...states.flatMap(({ tags }) => tags.map((tag) => ({ tag }))),
  ];
  const paths = feedFormatNames.flatMap((format) =>
    [{}, { excerpts: true }].flatMap((extent) => [
      urls.feed(format, undefined, extent),
      ...queries.map((query) => urls.feed(format, weblog, { ...query, ...extent })),
    ]),
  );
  const feedUrls = [...new Set(paths)].map((path) => urls.absolute(path));
  // A notice takes the place of a waiting one only if it names the same feeds.
  await enqueue(tx, hubNotices, { feedUrls }, { key: hash("sha1", feedUrls.join()) });
}
