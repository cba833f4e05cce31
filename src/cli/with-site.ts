import { findUser, type User } from "../accounts/user.js";
import { readConfig } from "../platform/config.js";
import { OperatorError } from "../platform/errors.js";
import type { Parts } from "../platform/parts.js";
import { findWeblog, type Weblog } from "../weblogs/weblog.js";
import { openSite } from "./open-site.js";

/** Runs a command's work on the site, whether or not its server is running. */
export async function withSite(work: (parts: Parts) => Promise<void> | void): Promise<void> {
  const site = await openSite(readConfig(process.env));
  // Interrupted, a command must still leave no Postgres behind. Its open transaction rolls back.
  const interrupted = (): void => void site.abandon().finally(() => process.exit(130));
  process.once("SIGINT", interrupted).once("SIGTERM", interrupted);
  try {
    await work(site.parts);
  } finally {
    await site.close();
  }
}

export async function namedUser(parts: Parts, name: string): Promise<User> {
  const user = await findUser(parts, name);
  if (!user) throw new OperatorError(`There is no user "${name}".`);
  return user;
}

export async function namedWeblog(parts: Parts, handle: string): Promise<Weblog> {
  const weblog = await findWeblog(parts, handle);
  if (!weblog) throw new OperatorError(`There is no weblog "${handle}".`);
  return weblog;
}
