import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { temporaryFolder } from "../support/database.js";
import { freePort, untilHealthy } from "./support.js";

/** An nginx of the test's own, which takes `servers` in turn and names the one that answered in `X-Server`. */
export async function behindNginx(program, servers) {
  const [folder, port] = [temporaryFolder(), await freePort()];
  const temporaryPaths = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];
  writeFileSync(
    join(folder, "nginx.conf"),
    `daemon off;
    pid nginx.pid;
    error_log error.log;
    events {}
    http {
      access_log off;
      ${temporaryPaths.map((name) => `${name}_temp_path ${name};`).join(" ")}
      upstream platen {
        ${servers.map(({ url }) => `server ${new URL(url).host};`).join(" ")}
        keepalive 32;
      }
      server {
        listen 127.0.0.1:${port};
        location / {
          proxy_pass http://platen;
          proxy_http_version 1.1;
          proxy_request_buffering off;
          proxy_set_header Connection "";
          proxy_set_header Host $host;
          proxy_set_header X-Forwarded-For $proxy_add_x_forwarded_for;
          proxy_set_header X-Forwarded-Proto $scheme;
          add_header X-Server $upstream_addr always;
        }
      }
    }`,
  );
  const nginx = spawn(program, ["-p", folder, "-c", "nginx.conf", "-e", "error.log"], { stdio: "inherit" });
  const ended = once(nginx, "exit");
  onTestFinished(() => (nginx.kill(), ended));
  const url = `http://127.0.0.1:${port}/`;
  await untilHealthy(url);
  return url;
}
