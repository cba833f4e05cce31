import { callbackify } from "node:util";
import connectPgSimple from "connect-pg-simple";
import type { Request, RequestHandler } from "express";
import session from "express-session";
import type { UserActor } from "../actor.js";
import { DAY } from "../clock.js";
import { sql } from "../database/sql.js";
import { errorCode, errorText } from "../errors.js";
import { Hook } from "../hooks.js";
import type { Parts } from "../parts.js";
import { SESSION_COOKIE } from "./cookies.js";

/** Gives the session with this id. Accounts read it, so that one query fetches its user too. */
export const sessionWanted = new Hook<string, session.SessionData | undefined>();

/** Sessions in Postgres. Only a login begins one, so readers get no cookie. */
export function sessions(parts: Parts): RequestHandler {
  let current: { secret: string; handler: RequestHandler } | undefined;
  return (req, res, next) => {
    const secret = parts.signer.key("sessions");
    if (current?.secret !== secret) current = { secret, handler: sessionsSignedWith(parts, secret) };
    return current.handler(req, res, next);
  };
}

function sessionsSignedWith(parts: Parts, secret: string): RequestHandler {
  const store = new (connectPgSimple(session))({
    tableName: "sessions",
    pruneSessionInterval: false,
    disableTouch: true,
    pgPromise: { any: (text: string, values: unknown[]) => sql(parts.db, text, values).catch(withoutCode) },
  });
  store.get = callbackify(async (id: string) => (await sessionWanted.run(parts, id).catch(withoutCode))[0]);
  return session({
    name: SESSION_COOKIE,
    secret,
    resave: false,
    saveUninitialized: false,
    cookie: { path: parts.config.basePath || "/", sameSite: "lax", secure: "auto", maxAge: 30 * DAY },
    store,
  });
}

/** express-session takes `ENOENT` for "no such session", but here it is the socket of a Postgres that is away. */
function withoutCode(error: unknown): never {
  throw errorCode(error) === "ENOENT" ? new Error(errorText(error), { cause: error }) : error;
}

export const actorOf = (req: Request): UserActor | undefined => req.user as UserActor | undefined;
