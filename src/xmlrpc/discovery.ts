import type { PublicResponse } from "../platform/http/finished-response.js";
import { everyone, publicPage } from "../platform/http/public-routes.js";
import { inertHeaders } from "../platform/http/security-headers.js";
import { element, XML_DECLARATION } from "../platform/xml/write.js";
import type { TemplatePage } from "../themes/rendering/template-page.js";
import { keyForFeeds, weblogReaders } from "../weblogs/readers.js";
import { weblogSetting } from "../weblogs/weblog.js";
import { siteTakesClients, weblogTakesClients } from "./client-settings.js";
import { faultCodes } from "./faults.js";

const xml = (type: string, root: string): PublicResponse => ({
  type: `${type}; charset=utf-8`,
  body: XML_DECLARATION + root,
  headers: inertHeaders,
});

// Open Live Writer takes the first of WordPress, MovableType and MetaWeblog that is listed, so only whole ones are.
const rsd = publicPage({
  path: "/rsd/:handle",
  gate: weblogReaders,
  keyFor: keyForFeeds,
  respond({ parts: { urls }, weblog }) {
    const apiLink = urls.absolute(urls.path("/xmlrpc"));
    const apis = ["MetaWeblog", "MovableType", "Blogger"].map((name, index) =>
      element("api", { name, preferred: String(index === 0), apiLink, blogID: weblog.handle }),
    );
    const service = element("service", {}, [
      element("engineName", {}, "Platen"),
      element("engineLink", {}, urls.absolute(urls.path("/"))),
      element("homePageLink", {}, urls.absolute(urls.weblog(weblog))),
      element("apis", {}, apis),
    ]);
    return xml(
      "application/rsd+xml",
      element("rsd", { version: "1.0", xmlns: "http://archipelago.phrasewise.com/rsd" }, [service]),
    );
  },
});

const abilities = {
  Yes: `supportsPostAsDraft supportsFileUpload supportsExtendedEntries supportsCustomDate supportsCategories
    supportsKeywords supportsCommentPolicy supportsPingSend supportsSlug supportsExcerpt supportsEmptyTitles`,
  No: `supportsMultipleCategories supportsNewCategories supportsPages supportsPassword supportsAuthor
    supportsPingPolicy supportsScripts requiresHtmlTitles`,
};

function manifest(): PublicResponse {
  const options = Object.entries(abilities).flatMap(([answer, names]) =>
    names.split(/\s+/).map((name) => element(name, {}, answer)),
  );
  // Open Live Writer searches a fault's code for this pattern, and on a match sends an edited post as a new one.
  options.push(element("invalidPostIdFaultCodePattern", {}, `^${faultCodes.noPost}$`));
  return xml(
    "application/wlwmanifest+xml",
    element("manifest", { xmlns: "http://schemas.microsoft.com/wlw/manifest/weblog" }, [
      element("options", {}, [element("clientType", {}, "MovableType"), ...options]),
      element("weblog", {}, [element("serviceName", {}, "Platen")]),
    ]),
  );
}

export const discoveryRoutes = [
  rsd,
  publicPage({ path: "/wlwmanifest.xml", gate: everyone, respond: manifest }),
  publicPage({ path: "/page/:handle/wlwmanifest.xml", gate: weblogReaders, respond: manifest }),
];

export function discoveryLinks({ parts: { settings, urls }, weblog }: TemplatePage): string {
  if (!settings.get(siteTakesClients) || !weblogSetting(weblog, weblogTakesClients)) return "";
  return (
    `<link rel="EditURI" type="application/rsd+xml" href="${urls.absolute(urls.inWeblog(weblog, "rsd"))}">\n` +
    `<link rel="wlwmanifest" type="application/wlwmanifest+xml" href="${urls.absolute(urls.path("/wlwmanifest.xml"))}">\n`
  );
}
