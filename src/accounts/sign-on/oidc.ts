import * as client from "openid-client";
import { Freshness } from "../../platform/cache/freshness.js";
import { HOUR, SECOND } from "../../platform/clock.js";
import { errorText } from "../../platform/errors.js";
import { OutboundFailure } from "../../platform/outbound/failure.js";
import type { Parts } from "../../platform/parts.js";
import { issuerOf, ProviderFailure, type Identity } from "./identity.js";
import { oidc } from "./settings.js";

const PATIENCE = 8 * SECOND;
const GOOGLE = "https://accounts.google.com";

/** What the browser keeps between leaving for the provider and coming back. */
export interface Checks {
  state: string;
  nonce: string;
  verifier: string;
}

/** Only the host that the admin named may be a private one. */
const fetchFor =
  (parts: Parts): client.CustomFetch =>
  async (url, { method, headers, body }) => {
    const answer = await parts.outbound.request(url, {
      method: method as "GET" | "POST",
      headers,
      ...(body instanceof URLSearchParams && { body: body.toString() }),
      timeout: PATIENCE,
      trustedHost: new URL(issuerOf(parts)).hostname,
      followsRedirects: false,
    });
    if (answer.status >= 500) throw new ProviderFailure(`${url} answered ${answer.status}.`);
    const { status } = answer;
    return new Response(answer.body.length > 0 ? new Uint8Array(answer.body) : null, {
      status,
      headers: [...answer.headers],
    });
  };

/** Kept for an hour, or until a setting changes, with the provider's keys. */
async function configurationOf(parts: Parts): Promise<client.Configuration> {
  const { settings, cache, clock } = parts;
  const { get } = await cache.remember("sign-on provider", new Freshness(), async (own) => {
    own.expiresBy(+clock.now() + HOUR);
    const issuer = new URL(settings.get(oidc.issuer));
    const secret = settings.get(oidc.clientSecret);
    // A provider that names no way to send the secret takes it in the header.
    const authenticate: client.ClientAuth = (server, ...rest) => {
      const ways = server.token_endpoint_auth_methods_supported ?? [];
      const way = ways.includes("client_secret_post") ? client.ClientSecretPost : client.ClientSecretBasic;
      (secret ? way(secret) : client.None())(server, ...rest);
    };
    const configuration = await client.discovery(
      issuer,
      settings.get(oidc.clientId),
      undefined,
      authenticate,
      {
        [client.customFetch]: fetchFor(parts),
        execute: [
          client.enableNonRepudiationChecks,
          ...(issuer.protocol === "http:" ? [client.allowInsecureRequests] : []),
        ],
      },
    );
    // Behind a function, as the cache measures whatever it can reach.
    return { get: () => configuration };
  });
  return get();
}

const refusesClient = (error: unknown): boolean =>
  error instanceof client.WWWAuthenticateChallengeError
    ? error.cause.some(({ scheme }) => scheme === "basic")
    : error instanceof client.ResponseBodyError && /^(invalid|unauthorized)_client$/.test(error.error);

/** Turns whatever the exchange throws into a `ProviderFailure`. */
async function asking<T>(
  parts: Parts,
  work: (configuration: client.Configuration) => Promise<T>,
): Promise<T> {
  let isSetUp = false;
  try {
    const configuration = await configurationOf(parts);
    isSetUp = true;
    return await work(configuration);
  } catch (error) {
    const causes: unknown[] = [];
    for (let each = error; each instanceof Error; each = each.cause) causes.push(each);
    const isAway =
      !isSetUp || causes.some((each) => each instanceof OutboundFailure || each instanceof ProviderFailure);
    const said = error as { error?: string; error_description?: string };
    // The library wraps a failed request in an error that says nothing.
    const words = causes
      .filter((each) => errorText(each) !== "something went wrong")
      .map((each) => (each instanceof ProviderFailure ? each.detail : errorText(each)));
    const detail = [...new Set([...words, said.error, said.error_description])].filter(Boolean).join(": ");
    const suspect = !isSetUp ? "issuer" : refusesClient(error) ? "client" : undefined;
    throw new ProviderFailure(detail, isAway ? "signOn.providerAway" : "signOn.notAccepted", suspect);
  }
}

export const newChecks = (): Checks => ({
  state: client.randomState(),
  nonce: client.randomNonce(),
  verifier: client.randomPKCECodeVerifier(),
});

/** Where to send the browser. With `afresh`, the provider is asked not to rely on a login that it remembers. */
export const authorizationUrl = (
  parts: Parts,
  returnUrl: string,
  checks: Checks,
  afresh: boolean,
): Promise<string> =>
  asking(parts, async (configuration) => {
    const offered = configuration.serverMetadata().scopes_supported ?? [];
    const usual = [
      "profile",
      "email",
      ...["groups", "offline_access"].filter((each) => offered.includes(each)),
    ];
    const scopes = parts.settings
      .get(oidc.scopes)
      .split(/[\s,]+/)
      .filter(Boolean);
    const isGoogle = issuerOf(parts) === GOOGLE;
    return client.buildAuthorizationUrl(configuration, {
      redirect_uri: returnUrl,
      scope: [...new Set(["openid", ...(scopes.length > 0 ? scopes : usual)])].join(" "),
      state: checks.state,
      nonce: checks.nonce,
      code_challenge: await client.calculatePKCECodeChallenge(checks.verifier),
      code_challenge_method: "S256",
      // Google has its own words for both.
      ...(isGoogle && { access_type: "offline" }),
      ...(afresh && (isGoogle ? { prompt: "select_account" } : { prompt: "login", max_age: "0" })),
    }).href;
  });

/** Who came back at `url`, once every check has passed. */
export const identityAt = (parts: Parts, url: URL, checks: Checks): Promise<Identity> =>
  asking(parts, async (configuration) => {
    const tokens = await client.authorizationCodeGrant(configuration, url, {
      expectedState: checks.state,
      expectedNonce: checks.nonce,
      pkceCodeVerifier: checks.verifier,
      idTokenExpected: true,
    });
    return identityIn(parts, configuration, tokens);
  });

/** What the provider says now of someone who is not here. */
export const refreshedIdentity = (parts: Parts, refreshToken: string): Promise<Identity> =>
  asking(parts, async (configuration) => ({
    refreshToken,
    ...(await identityIn(parts, configuration, await client.refreshTokenGrant(configuration, refreshToken))),
  }));

const text = (value: unknown): string => (typeof value === "string" ? value.trim() : "");
const isTrue = (value: unknown): boolean => /^(true|1)$/i.test(String(value));

async function identityIn(
  parts: Parts,
  configuration: client.Configuration,
  tokens: Pick<client.TokenEndpointResponse, "access_token" | "refresh_token"> &
    Pick<client.TokenEndpointResponseHelpers, "claims">,
): Promise<Identity> {
  const token = tokens.claims();
  // Some providers put the address and the groups in the token, and others only here.
  const more = configuration.serverMetadata().userinfo_endpoint
    ? await client.fetchUserInfo(configuration, tokens.access_token, token?.sub ?? client.skipSubjectCheck)
    : {};
  return {
    ...readClaims(parts, { ...more }, { ...token }),
    ...(tokens.refresh_token && { refreshToken: tokens.refresh_token }),
  };
}

export function readClaims(
  parts: Parts,
  userInfo: Record<string, unknown>,
  token: Record<string, unknown>,
): Identity {
  const sent = { ...userInfo, ...token };
  // An address and the word that it is verified count only together.
  const source = text(token.email) && token.email !== userInfo.email ? token : sent;
  const email = text(source.email);
  const isEmailVerified = email !== "" && (isTrue(source.email_verified) || isTrue(source.xms_edov));
  const issuer = issuerOf(parts);
  const tenant = text(token.tid);
  const claim = parts.settings.get(oidc.groupsClaim);
  const groups = sent[claim] ?? claim.split(".").reduce<unknown>((outer, name) => Object(outer)[name], sent);
  return {
    provider: "oidc",
    issuer,
    // Microsoft's `sub` changes with the application.
    subject: tenant && text(token.oid) ? `${tenant} ${text(token.oid)}` : text(sent.sub),
    name: text(sent.preferred_username) || email || text(sent.sub),
    fullName: text(sent.name) || `${text(sent.given_name)} ${text(sent.family_name)}`.trim(),
    email,
    isEmailVerified,
    // At Google anyone can make a private account with a company's address.
    domain: issuer === GOOGLE ? text(token.hd) : isEmailVerified ? email.split("@").at(-1) : undefined,
    tenant,
    groups: typeof groups === "string" || Array.isArray(groups) ? [groups].flat().map(String) : undefined,
    sent,
  };
}
