import { promisify } from "node:util";
import type { Request, RequestHandler } from "express";
import { Passport } from "passport";
import { Strategy as LocalStrategy } from "passport-local";
import { refuse } from "../platform/errors.js";
import type { Visit } from "../platform/http/gates.js";
import type { Parts } from "../platform/parts.js";
import { checkLogin } from "./check-login.js";
import { loadActor, type LoggedInUser } from "./user.js";

type Remembered = Pick<LoggedInUser, "id" | "sessionEpoch">;

function passportFor(parts: Parts): InstanceType<typeof Passport> {
  const passport = new Passport();
  passport.serializeUser<Remembered>((user, done) => {
    const { id, sessionEpoch } = user as LoggedInUser;
    done(null, { id, sessionEpoch });
  });
  passport.deserializeUser<Remembered>(({ id, sessionEpoch }, done) => {
    loadActor(parts, id).then((actor) => done(null, actor?.sessionEpoch === sessionEpoch && actor), done);
  });
  return passport;
}

/** Puts the session's user on the request, unless they were disabled or changed their password since. */
export function identifyUser(parts: Parts): RequestHandler[] {
  const passport = passportFor(parts);
  return [passport.initialize(), passport.session() as RequestHandler];
}

/** The user whose name and password were posted. */
export function postedUser({ parts, req, res }: Visit): Promise<LoggedInUser> {
  const strategy = new LocalStrategy((username, password, done) => {
    const credentials = { username: String(username), password: String(password), address: req.ip };
    checkLogin(parts, credentials).then((user) => done(null, user), done);
  });
  return new Promise((resolve, reject) => {
    const finish = (error: Error | null, user: LoggedInUser | false): void =>
      user ? resolve(user) : reject(error ?? refuse("unauthenticated", "accounts.wrongLogin"));
    (passportFor(parts).authenticate(strategy, finish) as RequestHandler)(req, res, reject);
  });
}

/** Under a new session id. */
export const beginSession = (req: Request, user: LoggedInUser): Promise<void> =>
  new Promise((resolve, reject) => req.login(user, (error?: Error) => (error ? reject(error) : resolve())));

export const endSession = (req: Request): Promise<unknown> =>
  promisify(req.session.destroy.bind(req.session))();
