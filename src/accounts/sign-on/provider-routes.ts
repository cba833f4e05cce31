import { fromNow, MINUTE } from "../../platform/clock.js";
import { found, message, Refusal, refuse } from "../../platform/errors.js";
import { cookieOptions, readCookie, SESSION_COOKIE } from "../../platform/http/cookies.js";
import { route } from "../../platform/http/editor-routes.js";
import { anyone, type Visit } from "../../platform/http/gates.js";
import { isLocalPath, redirect, type Reply } from "../../platform/http/replies.js";
import type { Parts } from "../../platform/parts.js";
import { recordAudit } from "../audit.js";
import { confirmSession } from "../login-session.js";
import { logIn } from "../login-steps.js";
import { logging } from "./directory.js";
import { ProviderFailure, signOnsOf, type Identity } from "./identity.js";
import { accountOf, linkAccount } from "./linked-accounts.js";
import type { Checks } from "./oidc.js";
import { hasOidc, providerName } from "./settings.js";
import { testView } from "./test-view.js";

// The way to an OpenID provider and back. It begins with a link, since no form of ours may lead to another site.

export const SIGN_ON_PATH = "/login/sign-on";

export const returnUrl = ({ urls }: Parts): string => urls.absolute(urls.path(`${SIGN_ON_PATH}/return`));

const TRIP = "sign-on trip";
const TRIP_LASTS = 15 * MINUTE;
const LONGEST_NEXT = 1500;
const RECENT_SECONDS = 5 * 60;

/** One visit to the provider, which a signed cookie ties to the browser that set out. */
interface Trip extends Checks {
  purpose: "login" | "confirm" | "link" | "test";
  /** The session that set out, for any purpose but a login. */
  session: string | undefined;
  next: string | undefined;
  until: number;
}

// By its state, so that several tabs can be under way. Only a GET with a cookie of such a name may begin a session.
const cookieOf = (state = ""): string => `${SESSION_COOKIE}_trip_${state.replace(/\W/g, "").slice(0, 8)}`;

const sessionOf = ({ parts, req, actor }: Visit): string | undefined =>
  actor && parts.signer.key(`${TRIP} of ${req.sessionID}`);

/** The address that begins a link. Only a form that has checked the user's password gives it out. */
export const linkingUrl = (visit: Visit): string =>
  visit.parts.urls.path(SIGN_ON_PATH, {
    link: visit.parts.signer.sign(
      `link ${sessionOf(visit)}`,
      String(+fromNow(visit.parts.clock, TRIP_LASTS)),
    ),
  });

function purposeOf(visit: Visit): Trip["purpose"] {
  const { parts, actor, query } = visit;
  if (!actor) return "login";
  if (query.test && actor.isAdmin) return "test";
  if (!query.link) return query.confirm ? "confirm" : "login";
  if (Number(parts.signer.verify(`link ${sessionOf(visit)}`, query.link)) > +parts.clock.now()) return "link";
  throw refuse("forbidden", "signOn.tooLate");
}

/** A refusal is shown on the page from which the trip set out. */
async function orBack(
  visit: Visit,
  trip: Pick<Trip, "purpose" | "next">,
  work: () => Promise<Reply>,
): Promise<Reply> {
  const { parts } = visit;
  try {
    return await logging(parts, work());
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const { purpose, next } = trip;
    if (purpose === "test" && visit.actor?.isAdmin) return testView(visit, error);
    const back =
      purpose === "login"
        ? parts.urls.path("/login", { next })
        : (next ?? parts.urls.path("/editor/security"));
    return redirect(back, { ...error.reason, tone: "error" });
  }
}

const setOut = route(SIGN_ON_PATH, anyone, {
  show(visit) {
    const { parts, req, res, query } = visit;
    if (!hasOidc(parts)) return redirect(parts.urls.path("/login"));
    const purpose = purposeOf(visit);
    const next = isLocalPath(query.next) && query.next.length <= LONGEST_NEXT ? query.next : undefined;
    return orBack(visit, { purpose, next }, async () => {
      const { authorizationUrl, newChecks } = await import("./oidc.js");
      const trip: Trip = {
        ...newChecks(),
        purpose,
        next,
        session: sessionOf(visit),
        until: +fromNow(parts.clock, TRIP_LASTS),
      };
      const url = await authorizationUrl(parts, returnUrl(parts), trip, purpose !== "login");
      const signed = parts.signer.sign(TRIP, Buffer.from(JSON.stringify(trip)).toString("base64url"));
      res.cookie(cookieOf(trip.state), signed, { ...tripCookie(parts, req), maxAge: TRIP_LASTS });
      return redirect(url);
    });
  },
});

const tripCookie = (parts: Parts, req: Visit["req"]): object => ({
  ...cookieOptions(parts, req),
  path: parts.urls.path(SIGN_ON_PATH),
});

function takeTrip(visit: Visit): Trip | undefined {
  const { parts, req, res, query } = visit;
  const name = cookieOf(query.state);
  const text = parts.signer.verify(TRIP, readCookie(req, name) ?? "");
  if (!text) return undefined;
  res.clearCookie(name, tripCookie(parts, req));
  const trip = JSON.parse(Buffer.from(text, "base64url").toString()) as Trip;
  const isOwn = trip.purpose === "login" || trip.session === sessionOf(visit);
  return isOwn && trip.until > +parts.clock.now() ? trip : undefined;
}

const comeBack = route(`${SIGN_ON_PATH}/return`, anyone, {
  show(visit) {
    const { parts, req } = visit;
    const trip = takeTrip(visit);
    if (!trip || !hasOidc(parts))
      return redirect(parts.urls.path("/login"), { key: "signOn.tooLate", tone: "error" });
    return orBack(visit, trip, async () => {
      const { identityAt } = await import("./oidc.js");
      const url = new URL(returnUrl(parts) + req.url.slice(req.url.indexOf("?")));
      return arrive(visit, trip, await identityAt(parts, url, trip));
    });
  },
});

async function arrive(visit: Visit, { purpose, next }: Trip, identity: Identity): Promise<Reply> {
  const { parts } = visit;
  if (purpose === "login") {
    const user = await accountOf(parts, identity, { locale: visit.locale });
    await recordAudit(parts, user, "signedOn", { provider: "oidc" });
    return logIn({ ...visit, body: { next } }, user);
  }
  const actor = found(visit.actor);
  if (purpose === "test")
    return actor.isAdmin ? testView(visit, identity) : redirect(parts.urls.path("/editor"));
  const onward = next ?? parts.urls.path("/editor/security");
  if (purpose === "link") {
    await linkAccount(parts, actor, identity);
    return redirect(onward, message("signOn.linked", { name: providerName(parts) }));
  }
  const isSame = (await signOnsOf(parts, actor.id)).some(
    ({ provider, issuer, subject }) =>
      provider === "oidc" && issuer === identity.issuer && subject === identity.subject,
  );
  if (!isSame) throw refuse("forbidden", "signOn.otherPerson");
  // By the provider's own clock. Google does not say when its user last logged in.
  const { auth_time: provedAt, iat: issuedAt } = identity.sent;
  if (Number(issuedAt) - Number(provedAt) > RECENT_SECONDS)
    throw new ProviderFailure("It did not ask the user to log in again.", "signOn.notAccepted");
  await accountOf(parts, identity);
  await confirmSession(visit);
  return redirect(onward, message("signOn.confirmed"));
}

export const providerRoutes = [setOut, comeBack];
