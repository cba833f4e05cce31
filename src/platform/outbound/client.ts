import { lookup } from "node:dns/promises";
import { isIP } from "node:net";
import type { Dispatcher, Response } from "undici";
import { SECOND } from "../clock.js";
import { version } from "../paths.js";
import { describeSize, MB } from "../validation.js";
import { mayConnect } from "./addresses.js";
import { asOutboundFailure, LARGEST_HEADERS, OutboundFailure } from "./failure.js";
import { addressInHeader } from "./header-address.js";

const MOST_REDIRECTS = 5;

const CONNECTING = {
  timeout: 10 * SECOND,
  autoSelectFamily: true,
  // Node drops its attempt at one address when it turns to the next. Its own 250 ms are too few for a distant host.
  autoSelectFamilyAttemptTimeout: 2 * SECOND,
};

export interface OutboundRequest {
  method?: "GET" | "HEAD" | "POST";
  headers?: Record<string, string>;
  body?: string;
  /** For the whole exchange, redirects and body included. */
  timeout?: number;
  /** Of the decoded body. */
  maxBytes?: number;
  /** Past `maxBytes`, keep the beginning instead of failing. */
  truncate?: boolean;
  /** An HTTP proxy that the admin named. */
  proxy?: string | undefined;
  /** A host that the admin named, which this request alone may reach at a private address. */
  trustedHost?: string;
  /** False for a request that carries a secret. */
  followsRedirects?: boolean;
  signal?: AbortSignal;
}

export interface OutboundResponse {
  status: number;
  headers: Response["headers"];
  body: Buffer;
  /** Where the answer came from, after redirects. */
  url: string;
  /** Where unbroken permanent redirects from the first address lead. */
  permanentUrl: string;
}

/** The one way out to the web. It refuses private addresses when connecting, so on every redirect too. */
export class Outbound {
  private readonly dispatchers = new Map<string, Promise<Dispatcher>>();

  constructor(private readonly allowed: string[]) {}

  /** Throws only `OutboundFailure`. */
  async request(address: string, request: OutboundRequest = {}): Promise<OutboundResponse> {
    const deadline = AbortSignal.timeout(request.timeout ?? 15 * SECOND);
    try {
      return await this.follow(
        address,
        request,
        request.signal ? AbortSignal.any([deadline, request.signal]) : deadline,
      );
    } catch (error) {
      throw deadline.aborted ? new OutboundFailure("timeout") : asOutboundFailure(error);
    }
  }

  /** Whether the name service says that an address's host does not exist. One that is down says no such thing. */
  hasUnknownHost(address: string): Promise<boolean> {
    return this.resolve(new URL(address).hostname).then(
      () => false,
      (error: unknown) => asOutboundFailure(error).kind === "unknownHost",
    );
  }

  async close(): Promise<void> {
    for (const dispatcher of this.dispatchers.values()) await (await dispatcher).destroy();
  }

  private async follow(
    address: string,
    request: OutboundRequest,
    signal: AbortSignal,
  ): Promise<OutboundResponse> {
    const { fetch } = await import("undici");
    let { method = "GET", body } = request;
    let url = webAddress(address);
    let permanentUrl = url.href;
    const isConditional = Object.keys(request.headers ?? {}).some((name) => /^if-/i.test(name));
    for (let hop = 0; hop <= MOST_REDIRECTS; hop++) {
      // A proxy connects for us, so the name is checked here instead.
      if (request.proxy) await this.resolve(url.hostname);
      const response = await fetch(url, {
        method,
        body,
        headers: { "User-Agent": `Platen/${version}`, ...request.headers },
        // This mode sends `max-age=0`. The default would send `no-cache`, to which some servers never answer 304.
        cache: isConditional ? "no-cache" : "default",
        redirect: "manual",
        signal,
        dispatcher: await this.dispatcher(request.proxy, url.hostname === request.trustedHost),
      });
      const { status, headers } = response;
      const location = [301, 302, 303, 307, 308].includes(status) && headers.get("location");
      if (!location || request.followsRedirects === false)
        return { status, headers, body: await readBody(response, request), url: url.href, permanentUrl };
      await response.body?.cancel();
      const next = webAddress(addressInHeader(location), url);
      if ((status === 301 || status === 308) && permanentUrl === url.href) permanentUrl = next.href;
      if (status === 303 && method === "POST") [method, body] = ["GET", undefined];
      url = next;
    }
    throw new OutboundFailure("tooManyRedirects");
  }

  private async resolve(hostname: string): Promise<{ address: string; family: number }[]> {
    const addresses = await lookup(hostname.replace(/^\[|\]$/g, ""), { all: true });
    const permitted = addresses.filter(({ address }) => mayConnect(address, this.allowed));
    if (permitted.length === 0) throw new OutboundFailure("privateAddress");
    return permitted;
  }

  private dispatcher(proxy = "", isTrusted = false): Promise<Dispatcher> {
    const create = async (): Promise<Dispatcher> => {
      const { Agent, buildConnector, Pool, ProxyAgent } = await import("undici");
      // A proxy agent hands its own options on to tunnels alone, so the limit is given to each pool.
      const factory = (origin: string | URL, options: object): Dispatcher =>
        new Pool(origin, { ...options, maxHeaderSize: LARGEST_HEADERS });
      // Proxies commonly allow CONNECT to port 443 alone, so plain http is not tunnelled.
      if (proxy) return new ProxyAgent({ uri: proxy, proxyTunnel: false, proxyTls: CONNECTING, factory });
      if (isTrusted) return new Agent({ factory, connect: CONNECTING });
      const connect = buildConnector({
        ...CONNECTING,
        lookup: (hostname, _options, done) =>
          void this.resolve(hostname).then(
            (addresses) => done(null, addresses),
            (error: Error) => done(error, []),
          ),
      });
      return new Agent({
        factory,
        // Node looks up names only, so an address that is written out is checked here.
        connect: (options, done) =>
          isIP(options.hostname) && !mayConnect(options.hostname, this.allowed)
            ? done(new OutboundFailure("privateAddress"), null)
            : connect(options, done),
      });
    };
    const key = `${isTrusted} ${proxy}`;
    const dispatcher = this.dispatchers.get(key) ?? create();
    this.dispatchers.set(key, dispatcher);
    return dispatcher;
  }
}

function webAddress(address: string, base?: URL): URL {
  const url = URL.parse(address, base?.href);
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password)
    throw new OutboundFailure("badUrl");
  return url;
}

async function readBody({ body }: Response, { maxBytes = MB, truncate }: OutboundRequest): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
    chunks.push(chunk);
    size += chunk.length;
    if (size <= maxBytes) continue;
    if (truncate) return Buffer.concat(chunks, maxBytes);
    throw new OutboundFailure("tooLarge", { limit: describeSize(maxBytes) });
  }
  return Buffer.concat(chunks);
}
