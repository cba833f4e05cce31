import type { ChildProcess } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { errorCode, OperatorError } from "../errors.js";
import type { Log } from "../log.js";
import type { Connection } from "./connect.js";
import { DISK_FULL, lacksRoomForPostgres } from "./full-disk.js";
import {
  isPostgres,
  isTemporary,
  lastLogLine,
  launchPostgres,
  removeDrafts,
  runningPostgres,
} from "./postgres-cluster.js";

const IN_USE = "hashtextextended('embedded postgres', 0)";
const MOST_LAUNCHES = 8;

export interface Database {
  connection: Connection;
  close(): Promise<void>;
}

/**
 * Joins the Postgres under `dataDir`, starting it if need be. Every process that uses it holds a shared
 * lock, and the last to leave stops it: so commands work with or without the server, and nothing lingers.
 */
export async function openEmbeddedPostgres(dataDir: string, log?: Log): Promise<Database> {
  const home = join(dataDir, "postgres");
  let joined = await joinOrLaunch(home);
  removeDrafts(home);
  let rejoining: Promise<void> | undefined;
  let isClosing = false;

  // If Postgres dies, whoever notices first starts it again.
  const watch = (): void => void joined.client.once("end", () => (rejoining = rejoin()));
  async function rejoin(): Promise<void> {
    while (!isClosing) {
      try {
        joined = await joinOrLaunch(home, joined.connection.host);
        return watch();
      } catch (err) {
        log?.error({ err }, "The built-in Postgres is down, and will be tried again");
        await sleep(1000);
      }
    }
  }
  watch();

  return {
    connection: joined.connection,
    async close() {
      isClosing = true;
      await rejoining;
      const { client, pid, connection } = joined;
      if (await isLastToLeave(client)) await stop(pid, connection.host ?? "");
      await client.end();
    },
  };
}

async function isLastToLeave(client: pg.Client): Promise<boolean> {
  try {
    await client.query(`select pg_advisory_unlock_shared(${IN_USE})`);
    const { rows } = await client.query<{ last: boolean }>(`select pg_try_advisory_lock(${IN_USE}) as last`);
    return rows[0]?.last === true;
  } catch {
    // Postgres is gone already.
    return false;
  }
}

async function joinOrLaunch(
  home: string,
  socketFolder?: string,
): Promise<{ client: pg.Client; connection: Connection; pid: number }> {
  let launched: ChildProcess | undefined;
  let launches = 0;
  for (const deadline = Date.now() + 300_000; Date.now() < deadline; await sleep(20)) {
    const running = runningPostgres(home);
    if (running?.socketFolder) {
      const connection = { host: running.socketFolder, port: 5432, user: "platen", database: "postgres" };
      const client = await holdInUse(connection);
      if (client) return { client, connection, pid: running.pid };
    } else if (!running && (launched?.exitCode !== null || launched.signalCode !== null)) {
      if (launches === MOST_LAUNCHES) break;
      // A killed server's children take a moment to let go of the cluster.
      await sleep(launches++ * 100);
      launched = await launchPostgres(home, socketFolder);
    }
  }
  // On a full disk Postgres cannot even write why.
  const reason = lacksRoomForPostgres(home) ? `the disk is full at ${home}` : lastLogLine(home);
  throw new OperatorError(`The built-in Postgres did not start: ${reason}.`);
}

async function holdInUse(connection: Connection): Promise<pg.Client | undefined> {
  // Losing this idle connection is no fault of its own: queries report that Postgres is away.
  const client = new pg.Client(connection).on("error", () => undefined);
  try {
    await client.connect();
    await client.query(`select pg_advisory_lock_shared(${IN_USE})`);
    return client;
  } catch (error) {
    await client.end();
    // Unlike a start or a recovery, this does not pass by waiting.
    if (errorCode(error) === DISK_FULL) {
      throw new OperatorError("The built-in Postgres takes no connections, because the disk is full.");
    }
    return undefined;
  }
}

async function stop(pid: number, socketFolder: string): Promise<void> {
  process.kill(pid, "SIGINT");
  while (isPostgres(pid)) await sleep(20);
  if (isTemporary(socketFolder)) rmSync(socketFolder, { recursive: true, force: true });
}
