// The ceiling for a Node server: it sends the headers and bytes of one of Platen's answers, and does nothing else.
import { once } from "node:events";
import { createServer, get } from "node:http";
import { buffer } from "node:stream/consumers";

const [answer] = await once(get(process.argv[2], { headers: { "Accept-Encoding": "gzip" } }), "response");
const body = await buffer(answer);
const headers = Object.entries(answer.headers)
  .filter(([name]) => !["date", "connection", "keep-alive", "cache-status"].includes(name))
  .flat();

const server = createServer((_req, res) => res.writeHead(200, headers).end(body));
await once(server.listen(0, "127.0.0.1"), "listening");
console.log(`http://127.0.0.1:${server.address().port}`);
