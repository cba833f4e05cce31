import { expect, onTestFinished, vi } from "vitest";
import { OutboundFailure } from "../../src/platform/outbound/failure.js";
import { plantGarden } from "../permissions/garden.js";

/** As they stand in an address or a form's body. */
export const ODD_VALUES = [
  "",
  "a%00b",
  "%E0%A4%A",
  "-1",
  "2147483648",
  "99999999999999999999",
  "1.5",
  "20300231",
  "000000",
  "0000-00-00",
  "2030-02-31T25:61",
  "__proto__",
  "%27%22%5C%25%3A*(%0D%0A%F0%9F%8C%B7",
  "x".repeat(300),
];

/** A site with a row in each table and every feature on, which reaches no other. `admin` may go everywhere. */
export async function siteToCrawl(site) {
  const { parts } = site;
  vi.spyOn(parts.outbound, "request").mockRejectedValue(new OutboundFailure("unknownHost"));
  const { people } = await plantGarden(site);
  await parts.db("users").where({ username: "ada" }).update({ isAdmin: true });
  await site.configure({ "planet.enabled": true });
  const logged = vi.spyOn(parts.log, "error").mockReturnValue(undefined);
  onTestFinished(() => void vi.restoreAllMocks());
  const { anchor } = await parts.db("entries").where({ id: 1 }).first();
  const faults = new Map();

  return {
    admin: people.admin,
    visitor: people.stranger,

    /** The route's address, with `odd` values for some of its parameters and real ones for the rest. */
    addressOf: (path, odd = {}) =>
      path
        .replace("theme/:name", `theme/${odd.name ?? "basic"}`)
        .replace(/[{}]/g, "")
        .replace(/[:*](\w+)/g, (_, name) => odd[name] ?? { handle: "garden", anchor }[name] ?? "1"),

    async send(person, address, body = undefined, type = "application/x-www-form-urlencoded") {
      const post = { method: "POST", body, headers: { "Content-Type": type, "X-Form-Token": person.token } };
      const page = await person.request(address, body === undefined ? {} : post);
      // XML-RPC and trackbacks answer 200 whatever happens, so the log is asked too.
      const [details] = logged.mock.calls.at(-1) ?? [];
      logged.mockClear();
      if (page.status >= 500 || details) {
        const cause = details?.err?.stack?.split("\n", 3).join(" ") ?? page.status;
        faults.set(cause, `${address} ${body ?? ""}`.slice(0, 400));
      }
      return page;
    },

    expectNoFaults: () => expect(Object.fromEntries(faults)).toEqual({}),
  };
}

export const parametersOf = (path) => [...path.matchAll(/[:*](\w+)/g)].map(([, name]) => name);

export const editorRoutes = ({ features }) => features.flatMap((feature) => feature.routes ?? []);

/** One for each path. */
export const publicRoutes = ({ features }) =>
  features
    .flatMap((feature) => feature.publicRoutes ?? [])
    .flatMap((route) => [route.path].flat().map((path) => ({ ...route, path })));

/** Adds to `names` each name that the route's handler looks for in the visit's `query` or `body`. */
export function watchReads(route, handler, part, names) {
  const original = route[handler];
  const get = (fields, name) => (typeof name === "string" && names.add(name), fields[name]);
  const has = (fields, name) => (get(fields, name), name in fields);
  return vi
    .spyOn(route, handler)
    .mockImplementation((visit, ...rest) =>
      original({ ...visit, [part]: new Proxy(visit[part], { get, has }) }, ...rest),
    );
}
