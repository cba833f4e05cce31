import { expect } from "vitest";
import { features } from "../../src/cli/features.js";
import { operator } from "../../src/platform/actor.js";
import { changeAppearance } from "../../src/themes/appearance/appearance.js";
import { storeUpload } from "../../src/uploads/store-upload.js";
import { portable, seed } from "../comments/support.js";
import { importBytes, post as oldPost, wxr } from "../transfer/exports.js";
import { designer } from "../themes/support.js";

export const MARK = "hollyhock";

export const routes = features.flatMap((feature) => feature.publicRoutes ?? []);

// What fits each blank of a route's path, and each parameter of its query.
const FILLINGS = {
  ":handle": ["garden"],
  ":anchor": ["tulips", "about"],
  ":link": ["colophon"],
  ":date": ["203005"],
  ":tag": ["red"],
  ":username": ["ada"],
  ":name": ["notes.txt"],
  ":part": ["1"],
  ":token": ["made-up"],
  ":theme": ["basic"],
  "*file": ["icon.svg"],
  "*rest": ["entry/tulips", "Weblog/tulips", "2020/01/cats"],
};
const QUERY = { q: "tulips", entry: "tulips", flavor: "opml", p: "7" };

function pathsOf(pattern) {
  const [optional, inside] = /\{(.*?)\}/.exec(pattern) ?? [];
  if (optional) return ["", inside].flatMap((each) => pathsOf(pattern.replace(optional, each)));
  const [blank] = /[:*]\w+/.exec(pattern) ?? [];
  if (!blank) return [pattern];
  expect(FILLINGS, "a filling for each blank").toHaveProperty([blank]);
  return FILLINGS[blank].flatMap((each) => pathsOf(pattern.replace(blank, each)));
}

export function requestsOf({ path, method = "get", query = [] }) {
  const queries = ["", ...query.filter((name) => QUERY[name]).map((name) => `?${name}=${QUERY[name]}`)];
  const body = () => new URLSearchParams({ url: "https://a.example/", content: "Hi", method: "preview" });
  return [path]
    .flat()
    .flatMap(pathsOf)
    .flatMap((each) => queries.map((end) => each + end))
    .map((address) => [address, () => (method === "get" ? {} : { method: "POST", body: body() })]);
}

export async function markedWeblog(site) {
  await site.configure({ "planet.enabled": true, "spam.commentRate": 1000 });
  const ada = await designer(site, "ada", { weblog: "garden", title: MARK });
  const entry = await ada.publish({ title: "Tulips", text: MARK, tags: "red" });
  await ada.publish({ title: "About", kind: "page", text: MARK });
  await seed(ada, entry, [portable(1, { content: MARK })]);
  await importBytes(ada, wxr([oldPost(7, "cats", { "content:encoded": MARK })]));
  await ada.write("Colophon", MARK);
  await storeUpload(site.parts, operator, ada.weblog, { name: "notes.txt", content: Buffer.from(MARK) });
  await changeAppearance(site.parts, operator, ada.weblog, { css: `.${MARK} {}` });
  await site.runTask("planet-sync");
  return ada;
}
