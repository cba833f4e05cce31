import { z } from "zod";
import { invalidField, message, refuse } from "../../platform/errors.js";
import { route } from "../../platform/http/editor-routes.js";
import { loggedIn, type UserVisit } from "../../platform/http/gates.js";
import { redirect, view, type Reply } from "../../platform/http/replies.js";
import { line, validate } from "../../platform/validation.js";
import { directoryCounters } from "../check-login.js";
import { requirePassword } from "../profile.js";
import { checkInDirectory } from "./directory.js";
import { proofWanted } from "./fresh-proof.js";
import { isCurrent, signOnsOf } from "./identity.js";
import { linkAccount } from "./linked-accounts.js";
import { linkingUrl } from "./provider-routes.js";
import { hasLdap, hasOidc } from "./settings.js";

/** For the Security page: what the account is linked to, and which providers it could still be linked to. */
export async function ownLinks({ parts, actor }: UserVisit): Promise<{ links: object[]; offers: string[] }> {
  const links = (await signOnsOf(parts, actor.id)).filter((each) => isCurrent(parts, each));
  const providers = [...(hasOidc(parts) ? ["oidc"] : []), ...(hasLdap(parts) ? ["ldap"] : [])];
  return {
    links: links.map(({ provider, seen }) => ({ provider, name: seen.name })),
    offers: providers.filter((each) => !links.some(({ provider }) => provider === each)),
  };
}

const show = async (visit: UserVisit): Promise<Reply> =>
  view("accounts/sign-on/link", {
    ...(await ownLinks(visit)),
    proof: await proofWanted(visit.parts, visit.actor),
  });

const inDirectory = z.object({ directoryName: line(254).min(1), directoryPassword: z.string().min(1) });

export const linkRoute = route("/editor/security/sign-on", loggedIn, {
  show,
  async submit(visit) {
    const { parts, req, actor, body } = visit;
    if (!(await ownLinks(visit)).offers.includes(String(body.provider)))
      throw refuse("conflict", "signOn.notSetUp");
    await requirePassword(parts, actor, body, `passwordFor-${String(body.provider)}`);
    if (body.provider === "oidc") return view("accounts/sign-on/onward", { url: linkingUrl(visit) });
    const { directoryName: name, directoryPassword } = validate(inDirectory, body);
    const counters = directoryCounters(parts, { username: name, address: req.ip });
    const identity = await checkInDirectory(parts, counters, { name }, directoryPassword);
    if (!identity) throw invalidField("directoryPassword", "accounts.wrongLogin");
    await linkAccount(parts, actor, identity);
    return redirect(parts.urls.path("/editor/security"), message("signOn.linked", { name: identity.name }));
  },
});
