// The least that a Node server must do for a permalink: one prepared query, concatenation, gzip and an ETag.
// Arguments: a DATA_DIR whose Postgres runs, and the address of one of Platen's permalinks, whose frame it borrows.
import { hash } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import pg from "pg";
import { runningPostgres } from "../../dist/platform/database/postgres-cluster.js";

const [dataDir, sampleUrl] = process.argv.slice(2);
const host = runningPostgres(join(dataDir, "postgres")).socketFolder;
const pool = new pg.Pool({ host, user: "platen", database: "postgres", max: 4 });

async function entryAt(url) {
  const text = "select title, text_html from entries where weblog_id = 1 and anchor = $1";
  const anchor = /entry\/([^?]+)/.exec(url)?.[1];
  return (await pool.query({ name: "entry", text, values: [anchor] })).rows[0];
}

const sample = await (await fetch(sampleUrl)).text();
const [before, after] = sample.split((await entryAt(sampleUrl)).text_html);

const server = createServer(async (req, res) => {
  const entry = await entryAt(req.url);
  if (!entry) return res.writeHead(404).end();
  const body = gzipSync(`${before}<h1>${entry.title}</h1>${entry.text_html}${after}`, { level: 1 });
  const headers = {
    "Content-Type": "text/html; charset=utf-8",
    "Content-Encoding": "gzip",
    "Content-Length": body.length,
    ETag: `"${hash("sha1", body, "base64url")}"`,
  };
  res.writeHead(200, headers).end(body);
});
await once(server.listen(0, "127.0.0.1"), "listening");
console.log(`http://127.0.0.1:${server.address().port}`);
