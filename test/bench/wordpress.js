import { execFileSync } from "node:child_process";
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../../dist/platform/paths.js";

const peer = packagePath("../shared/peers/wordpress");
const PORT = 9100;

/** Starts the WordPress peer with these posts, or gives nothing where it is absent. */
export function startWordPress(folder, posts) {
  if (!existsSync(peer) || process.getuid() !== 0) return undefined;
  const env = { ...process.env, WP_PEER_DIR: join(folder, "wp"), WP_PEER_POSTS: join(folder, "posts.jsonl") };
  const stop = () => execFileSync(peer, ["down"], { env });
  // An earlier run has added posts to it and, if it was interrupted, left it running.
  stop();
  rmSync(env.WP_PEER_DIR, { recursive: true, force: true });
  writeFileSync(env.WP_PEER_POSTS, posts.map((post) => `${JSON.stringify(post)}\n`).join(""));
  execFileSync(peer, ["up", String(PORT)], { env, stdio: ["ignore", "ignore", "inherit"] });
  return {
    uncached: `http://127.0.0.1:${PORT}`,
    cached: `http://127.0.0.1:${PORT + 1}`,
    login: ["1", "bench", "bench-password"],
    stop,
  };
}
