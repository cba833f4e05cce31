import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { needPython } from "../support/needs.js";
import { test as siteTest } from "../support/site.js";

/** Adds `connect(url)`, which gives a function that calls methods there through Python's `xmlrpc.client`. */
export const test = siteTest.extend({
  async connect({ skip }, use) {
    const python = spawn(
      needPython("xmlrpc.client", skip),
      [fileURLToPath(new URL("client.py", import.meta.url))],
      {
        stdio: ["pipe", "pipe", "inherit"],
      },
    );
    const answers = createInterface({ input: python.stdout })[Symbol.asyncIterator]();
    await use((url) => async (method, ...params) => {
      python.stdin.write(`${JSON.stringify([url, method, params])}\n`);
      const { result, fault } = JSON.parse((await answers.next()).value);
      if (fault) throw Object.assign(new Error(fault.text), { code: fault.code });
      return result;
    });
    python.stdin.end();
  },
  call: ({ connect, site }, use) => use(connect(`${site.url}xmlrpc`)),
});
