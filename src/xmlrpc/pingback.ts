import { PingbackRefusal, receivePingback } from "../comments/mentions/pingback.js";
import { siteLocale } from "../platform/settings/core-settings.js";
import { withCode } from "./faults.js";
import { method, text } from "./method.js";

export const pingbackMethods = {
  "pingback.ping": method({ source: text, target: text }, async ({ parts, address, source, target }) => {
    await receivePingback(parts, { source, target, address }).catch(
      withCode((refusal) => (refusal instanceof PingbackRefusal ? refusal.faultCode : 0)),
    );
    return parts.catalogue.translator(parts.settings.get(siteLocale))("xmlrpc.pingbackRegistered");
  }),
};
