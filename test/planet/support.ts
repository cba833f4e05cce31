import { operator } from "../../src/platform/actor.js";
import { subscribe } from "../../src/planet/subscriptions/subscribe.js";
import { webServer } from "../support/loopback-servers.js";

/** An RSS feed whose items are given as `{ element: text }`. */
export function rss(title, items, home = "http://elsewhere.example/") {
  const fields = (item) =>
    Object.entries(item).map(([name, text]) => `<${name}><![CDATA[${text}]]></${name}>`);
  const body = items.map((item) => `<item>${fields(item).join("")}</item>`).join("\n");
  return `<rss version="2.0"><channel><title>${title}</title><link>${home}</link>\n${body}</channel></rss>`;
}

/** Another site. Each of its `pages`, which a test may change, is a body or a function of the request and response. */
export async function otherSite(pages) {
  const server = await webServer((req, res) => {
    const page = pages[req.url];
    if (typeof page === "function") return page(req, res);
    res.writeHead(page === undefined ? 404 : 200).end(page);
  });
  return { ...server, pages, hits: (path) => server.requests.filter(({ url }) => url === path).length };
}

/** A site with Planet on, that may reach loopback. */
export async function planetSite(startSite, environment = {}) {
  const site = await startSite({ OUTBOUND_ALLOW: "127.0.0.0/8", ...environment });
  await site.configure({ "planet.enabled": true });
  return Object.assign(site, {
    subscribe: (feedUrl, fields) => subscribe(site.parts, operator, { feedUrl, ...fields }),
    refresh: async () => (await site.runTask("planet-refresh")).result,
    titles: async (path = "/planet") => (await site.visitor.open(path)).texts(".planet-title"),
  });
}
