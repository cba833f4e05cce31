import { createSign, generateKeyPairSync } from "node:crypto";
import Provider from "oidc-provider";
import { vi } from "vitest";
import { webServer } from "../../support/loopback-servers.js";

export const SECRET = "the client's secret";
const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });

/** A real oidc-provider on loopback. Its login page takes any password for a name in `people`, which holds their claims. */
export async function openIdProvider(site, people) {
  // It warns of every setting that is not fit for production.
  vi.spyOn(console, "warn").mockImplementation(() => undefined);
  vi.spyOn(console, "info").mockImplementation(() => undefined);
  const peer = { people, isAway: false, forged: undefined };
  const server = await webServer((req, res) => (peer.isAway ? res.destroy() : answer(req, res)));
  const provider = new Provider(server.url, {
    clients: [
      {
        ...{
          client_id: "platen",
          client_secret: SECRET,
          grant_types: ["authorization_code", "refresh_token"],
        },
        redirect_uris: [`${site.url}login/sign-on/return`],
      },
    ],
    jwks: { keys: [{ ...privateKey.export({ format: "jwk" }), kid: "key" }] },
    claims: {
      openid: ["sub", "tid"],
      profile: ["name", "preferred_username"],
      email: ["email", "email_verified"],
      groups: ["groups"],
    },
    pkce: { required: () => true },
    issueRefreshToken: () => true,
    expiresWithSession: () => false,
    findAccount: (_, sub) => people[sub] && { accountId: sub, claims: () => ({ sub, ...people[sub] }) },
  });
  // A token with other claims, and a good signature.
  provider.use(async (context, next) => {
    await next();
    if (!peer.forged || !context.body?.id_token) return;
    const [head, body] = context.body.id_token.split(".");
    const claims = { ...JSON.parse(Buffer.from(body, "base64url")), ...peer.forged };
    const signed = `${head}.${Buffer.from(JSON.stringify(claims)).toString("base64url")}`;
    context.body.id_token = `${signed}.${createSign("sha256").update(signed).sign(privateKey, "base64url")}`;
  });
  const answer = provider.callback();
  await site.configure({
    ...{ "signOn.oidc.issuer": server.url, "signOn.oidc.name": "Corp" },
    ...{ "signOn.oidc.clientId": "platen", "signOn.oidc.clientSecret": SECRET },
  });

  /** Goes to the provider as a browser would, and gives the address at which it sends `name` back. */
  async function visit(visitor, name, start = "/login/sign-on") {
    const cookies = new Map();
    let address = (await visitor.request(start)).headers.get("location");
    let body;
    while (address.startsWith(server.url)) {
      const headers = { Cookie: [...cookies.values()].join("; ") };
      const reply = await fetch(address, {
        method: body ? "POST" : "GET",
        body,
        headers,
        redirect: "manual",
      });
      for (const cookie of reply.headers.getSetCookie())
        cookies.set(cookie.split("=")[0], cookie.split(";")[0]);
      const prompt = /name="prompt" value="(\w+)"/.exec(await reply.text())?.[1];
      body = prompt && new URLSearchParams({ prompt, login: name, password: "any" });
      if (!prompt) address = new URL(reply.headers.get("location"), server.url).href;
    }
    return address;
  }
  const signOn = async (visitor, name, start) => visitor.open(await visit(visitor, name, start));
  return Object.assign(peer, { url: server.url, visit, signOn });
}

export const verified = (name, more = {}) => ({
  ...{ name, preferred_username: name, email: `${name}@corp.example`, email_verified: true },
  ...more,
});
