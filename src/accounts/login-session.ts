import { promisify } from "node:util";
import type { Request, RequestHandler } from "express";
import type { SessionData } from "express-session";
import { Passport } from "passport";
import { Strategy as LocalStrategy } from "passport-local";
import { prepared } from "../platform/database/sql.js";
import { found, refuse } from "../platform/errors.js";
import type { UserVisit, Visit } from "../platform/http/gates.js";
import type { Parts } from "../platform/parts.js";
import { checkLogin } from "./check-login.js";
import { describeDevice, type Login } from "./user-sessions.js";
import { ACTOR_COLUMNS, actorFrom, IS_ACTIVE, loadActor, type ActorRow, type LoggedInUser } from "./user.js";

const usersOfLogins = new WeakMap<Login, LoggedInUser>();

type Session = SessionData & { passport?: { user?: Login }; confirmedAt?: number };

/** A session and its user's present rights, in the one query that a reader's cached page costs. */
export async function readSession(parts: Parts, id: string): Promise<Session | undefined> {
  const [row] = await prepared<ActorRow & { sess: Session }>(
    parts.db,
    `select s.sess, ${ACTOR_COLUMNS} from sessions s
     left join users u on u.id = (s.sess #>> '{passport,user,id}')::integer and ${IS_ACTIVE}
     where s.sid = $1 and s.expire >= now()`,
    [id],
  );
  if (!row) return undefined;
  const { sess, ...user } = row;
  const login = sess.passport?.user;
  const actor = login?.sessionEpoch === user.sessionEpoch && actorFrom(parts, user);
  if (login && actor) usersOfLogins.set(login, { ...actor, confirmedAt: sess.confirmedAt });
  return sess;
}

function passportFor(parts: Parts): InstanceType<typeof Passport> {
  const passport = new Passport();
  passport.serializeUser<Login, Request>((req, user, done) => {
    const { id, sessionEpoch } = user as LoggedInUser;
    const device = describeDevice(req.get("User-Agent"));
    done(null, { id, sessionEpoch, device, address: req.ip, since: parts.clock.now().getTime() });
  });
  passport.deserializeUser<Login>((login, done) => done(null, usersOfLogins.get(login) ?? false));
  return passport;
}

/** Puts the session's user on the request, unless they were disabled or changed their password since. */
export function identifyUser(parts: Parts): RequestHandler[] {
  const passport = passportFor(parts);
  return [passport.initialize(), passport.session() as RequestHandler];
}

/** The user whose name and password were posted. */
export function postedUser({ parts, req, res, locale }: Visit): Promise<LoggedInUser> {
  const strategy = new LocalStrategy((username, password, done) => {
    const credentials = { username: String(username), password: String(password), address: req.ip, locale };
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

/** Keeps the visitor logged in after a change that ended all their sessions. */
export const renewSession = async ({ parts, req, actor }: UserVisit): Promise<void> =>
  beginSession(req, found(await loadActor(parts, actor.id)));

/** For a while, this session is not asked for a password. */
export function confirmSession({ parts, req }: Visit): Promise<void> {
  (req.session as Session).confirmedAt = +parts.clock.now();
  return promisify(req.session.save.bind(req.session))() as Promise<void>;
}

export const endSession = (req: Request): Promise<unknown> =>
  promisify(req.session.destroy.bind(req.session))();
