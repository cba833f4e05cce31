import { once } from "node:events";
import { chmodSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { expect, vi } from "vitest";
import { isPostgres, runningPostgres } from "../../src/platform/database/postgres-cluster.js";
import { createDatabase, temporaryFolder } from "../support/database.js";
import { webServer } from "../support/loopback-servers.js";
import { platen, serve } from "../support/platen-process.js";
import { test } from "../support/site.js";
import { PASSWORD, Visitor } from "../support/visitor.js";

const postgresOf = (env) => runningPostgres(join(env.DATA_DIR, "postgres"));

test("it starts in a private folder with a long path, survives kill -9, and leaves no Postgres behind", async () => {
  const home = temporaryFolder();
  chmodSync(home, 0o700);
  const env = { DATA_DIR: join(home, "a long name with spaces ".repeat(4), "data") };

  expect((await platen(["user", "add", "ada", "--email", "ada@example.org"], env, PASSWORD)).status).toBe(0);
  expect(postgresOf(env)).toBeUndefined();

  const first = await serve(env);
  const killed = postgresOf(env).pid;
  process.kill(killed, "SIGKILL");
  await first.stop("SIGKILL");
  await (await serve(env)).stop("SIGKILL");

  const third = await serve(env);
  const { pid } = postgresOf(env);
  expect((await new Visitor(third.url).logIn("ada")).text).toContain("Logged in as ada");
  const { status, stdout, stderr } = await third.stop("SIGINT");
  expect([status, isPostgres(pid)]).toEqual([0, false]);
  expect(stdout + stderr).not.toContain(PASSWORD);
});

test("with DATABASE_URL it migrates that database, and SIGTERM lets a running request finish", async () => {
  const env = { DATA_DIR: temporaryFolder(), DATABASE_URL: (await createDatabase({ empty: true })).url };
  const server = await serve(env);
  expect(postgresOf(env)).toBeUndefined();

  const headers = { "Content-Type": "application/x-www-form-urlencoded", Expect: "100-continue" };
  const slow = request(`${server.url}login`, { method: "POST", headers });
  await once(slow, "continue");
  const stopped = server.stop("SIGTERM");
  await vi.waitFor(() => expect(fetch(`${server.url}healthz`)).rejects.toThrow(), 10_000);

  const [response] = await once(slow.end("username=ada"), "response");
  expect(response.resume().statusCode).toBe(403);
  expect((await stopped).status).toBe(0);
});

test("a taken port, a bad setting, an unreachable or a newer database each get one plain sentence", async ({
  site,
}) => {
  const { port } = new URL((await webServer(() => undefined)).url);
  const complaint = async (env) => {
    const { status, stderr } = await platen(["serve"], { ...site.env, ...env });
    expect(status).toBe(1);
    expect(stderr).toMatch(/^.+\.\n$/);
    return stderr;
  };

  expect(await complaint({ PORT: port })).toContain(`Port ${port} is already in use`);
  expect(await complaint({ PORT: "eighty" })).toContain("PORT must be a number");
  const unreachable = await complaint({
    DATABASE_URL: `postgres://ada:hunter2@/blogs?host=${temporaryFolder()}`,
  });
  expect(unreachable).toContain("cannot be reached");
  expect(unreachable).not.toContain("hunter2");

  await site.parts.db("migrations").insert({ name: "999-from-the-future.sql" });
  expect(await complaint({})).toContain("A newer Platen has upgraded this database");
});
