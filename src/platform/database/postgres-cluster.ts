import { once } from "node:events";
import { closeSync, existsSync, mkdirSync, mkdtempSync, openSync, readFileSync } from "node:fs";
import { lstatSync, readdirSync, renameSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import type { ChildProcess } from "node:child_process";
import { errorCode, OperatorError } from "../errors.js";
import { postgresBinaries, type PostgresBinaries } from "./postgres-binaries.js";

const SOCKET = ".s.PGSQL.5432";
const SOCKET_FOLDER = "platen-socket-";
const DRAFT = "cluster-draft-";
const LONGEST_SOCKET_FOLDER = 85;

const serverSettings = {
  listen_addresses: "",
  unix_socket_permissions: "0700",
  shared_buffers: "16MB",
  max_connections: "200",
  io_method: "sync",
  max_logical_replication_workers: "0",
  random_page_cost: "1.1",
  log_min_messages: "fatal",
  log_checkpoints: "off",
  // A failed statement may hold users' text.
  log_min_error_statement: "panic",
};

export interface RunningPostgres {
  pid: number;
  /** Empty until the server listens. */
  socketFolder: string;
}

/** The server that runs on the cluster in `home`, going by its own lock file. */
export function runningPostgres(home: string): RunningPostgres | undefined {
  const [pid, , , , socketFolder = ""] = readIfThere(join(home, "cluster/postmaster.pid")).split("\n");
  return isPostgres(Number(pid)) ? { pid: Number(pid), socketFolder } : undefined;
}

export function isPostgres(pid: number): boolean {
  if (!(pid > 0)) return false;
  // After a crash the id may belong to another program, or to a dead process that nobody has reaped.
  if (process.platform === "linux") return /^\d+ \(postgres\) [^Z]/.test(readIfThere(`/proc/${pid}/stat`));
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Starts a server on the cluster in `home`, which it creates the first time. */
export async function launchPostgres(home: string, knownSocketFolder?: string): Promise<ChildProcess> {
  mkdirSync(home, { recursive: true });
  const binaries = postgresBinaries(home);
  const cluster = join(home, "cluster");
  if (!existsSync(cluster)) await createCluster(binaries, cluster);

  const lockFile = join(cluster, "postmaster.pid");
  const lastSocketFolder = knownSocketFolder ?? readIfThere(lockFile).split("\n")[4];
  if (readIfThere(lockFile) && !runningPostgres(home)) {
    rmSync(lockFile, { force: true });
    rmSync(join(lastSocketFolder || cluster, `${SOCKET}.lock`), { force: true });
  }

  let socketFolder = cluster;
  if (Buffer.byteLength(cluster) > LONGEST_SOCKET_FOLDER || /[",]/.test(cluster)) {
    // After a crash the same folder is used again, as running processes still look there.
    const isReusable =
      lastSocketFolder && isTemporary(lastSocketFolder) && isOwnedLike(lastSocketFolder, cluster);
    socketFolder = isReusable ? lastSocketFolder : mkdtempSync(join(tmpdir(), SOCKET_FOLDER));
    binaries.handOver(socketFolder);
  }
  const settings = Object.entries({ ...serverSettings, unix_socket_directories: `"${socketFolder}"` });
  const log = openSync(join(home, "postgres.log"), "w", 0o600);
  // Detached, so that Ctrl-C reaches Platen alone, which finishes its requests first.
  const server = binaries.spawn(
    "postgres",
    ["-D", cluster, ...settings.flatMap((pair) => ["-c", pair.join("=")])],
    {
      detached: true,
      stdio: ["ignore", log, log],
    },
  );
  closeSync(log);
  server.unref();
  await once(server, "spawn");
  return server;
}

export const isTemporary = (socketFolder: string): boolean =>
  basename(socketFolder).startsWith(SOCKET_FOLDER);

const isOwnedLike = (folder: string, other: string): boolean =>
  lstatSync(folder, { throwIfNoEntry: false })?.uid === statSync(other).uid;

export const lastLogLine = (home: string): string =>
  /(?:FATAL|PANIC):\s+(.*)(?![^]*(?:FATAL|PANIC))/.exec(readIfThere(join(home, "postgres.log")))?.[1] ??
  `see ${join(home, "postgres.log")}`;

// Built aside and then renamed, so that a crash or a second starter never meets half a cluster.
async function createCluster(binaries: PostgresBinaries, cluster: string): Promise<void> {
  const draft = mkdtempSync(join(dirname(cluster), DRAFT));
  binaries.handOver(draft);
  const locale = process.platform === "linux" ? "C.UTF-8" : "en_US.UTF-8";
  const initdb = binaries.spawn(
    "initdb",
    ["-D", draft, "--username=platen", "--auth=trust", "--encoding=UTF8", `--locale=${locale}`],
    { stdio: ["ignore", "ignore", "pipe"] },
  );
  let complaint = "";
  initdb.stderr?.on("data", (chunk: Buffer) => (complaint += chunk.toString()));
  try {
    const [status] = (await once(initdb, "close")) as [number | null];
    if (status !== 0) throw new OperatorError(`The database could not be created: ${complaint.trim()}`);
    renameSync(draft, cluster);
  } catch (error) {
    rmSync(draft, { recursive: true, force: true });
    if (!existsSync(cluster)) throw error;
  }
}

/** Once there is a cluster, clears away what a crash left of an attempt to make one. */
export function removeDrafts(home: string): void {
  for (const name of readdirSync(home).filter((each) => each.startsWith(DRAFT))) {
    try {
      rmSync(join(home, name), { recursive: true, force: true });
    } catch {
      // Another starter is still writing there, and will remove it.
    }
  }
}

function readIfThere(file: string): string {
  try {
    return readFileSync(file, "utf8");
  } catch (error) {
    if (errorCode(error) === "ENOENT" || errorCode(error) === "ESRCH") return "";
    throw error;
  }
}
