import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { MINUTE, SECOND } from "../clock.js";
import type { Config } from "../config.js";
import { errorCode, errorText, OperatorError } from "../errors.js";
import type { MessageClasses } from "./message-classes.js";

const GRACE = 20 * SECOND;

export interface App {
  answer: RequestListener;
  messageClasses: MessageClasses;
}

export interface Listening {
  origin: string;
  /** Takes no new requests, and resolves when the running ones are answered. */
  close(): Promise<void>;
}

export async function listen({ port, host }: Config, app: App): Promise<Listening> {
  // A large upload may take long, but no connection may sit silent.
  const server = createServer(
    { requestTimeout: 120 * MINUTE, headersTimeout: 30 * SECOND, ...app.messageClasses },
    app.answer,
  );
  server.setTimeout(2 * MINUTE);
  server.keepAliveTimeout = 65 * SECOND;
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    throw new OperatorError(
      errorCode(error) === "EADDRINUSE"
        ? `Port ${port} is already in use; stop the other program or set PORT to another number.`
        : `Platen cannot listen on ${host}, port ${port} (${errorText(error)}); check HOST and PORT.`,
    );
  }
  return {
    origin: originOf(host, (server.address() as AddressInfo).port),
    async close() {
      const sweep = setInterval(() => server.closeIdleConnections(), 50);
      const deadline = setTimeout(() => server.closeAllConnections(), GRACE);
      await new Promise((resolve) => server.close(resolve));
      clearInterval(sweep);
      clearTimeout(deadline);
    },
  };
}

export function originOf(host: string, port: number): string {
  const name = ["0.0.0.0", "::"].includes(host) ? "localhost" : host.includes(":") ? `[${host}]` : host;
  return `http://${name}:${port}`;
}
