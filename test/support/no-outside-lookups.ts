import dns from "node:dns/promises";
import { syncBuiltinESMExports } from "node:module";
import { isIP } from "node:net";

const { lookup } = dns;

// To a site under test the name service is down, so no example's host is looked up, or reached.
dns.lookup = async (host, options) => {
  if (isIP(host) || host === "localhost") return lookup(host, options);
  throw Object.assign(new Error(`getaddrinfo EAI_AGAIN ${host}`), { code: "EAI_AGAIN" });
};
syncBuiltinESMExports();
