import { promisify } from "node:util";
import express, { type Request, type Response } from "express";
import { errorText } from "../platform/errors.js";
import { endpoint } from "../platform/http/public-routes.js";
import { inertHeaders } from "../platform/http/security-headers.js";
import type { Parts } from "../platform/parts.js";
import { siteLocale } from "../platform/settings/core-settings.js";
import { Slots } from "../platform/slots.js";
import { describeSize, MB } from "../platform/validation.js";
import { MalformedMessage, readMessage } from "../platform/xmlrpc/read-message.js";
import { writeFault, writeResponse, type RpcValue } from "../platform/xmlrpc/write-message.js";
import { bloggerMethods } from "./blogger.js";
import { describeFault, fault, faultCodes } from "./faults.js";
import { metaWeblogMethods } from "./meta-weblog.js";
import { method, type Method } from "./method.js";
import { movableTypeMethods } from "./movable-type.js";
import { pingbackMethods } from "./pingback.js";
import { templateMethods } from "./templates.js";

// A 100 MB file, in base64 with line breaks.
const LARGEST_CALL = 140 * MB;

// A call is in memory before its login can be checked, so only a few that may be large are read at once.
const largeCalls = new Slots(2);

const mayBeLarge = ({ method, headers }: Request): boolean =>
  method === "POST" &&
  (headers["content-encoding"] !== undefined || !(Number(headers["content-length"]) <= MB));

const listMethods = method({}, (): string[] => [...methods.keys()].sort());

const methods: Map<string, Method> = new Map(
  Object.entries({
    ...bloggerMethods,
    ...templateMethods,
    ...metaWeblogMethods,
    ...movableTypeMethods,
    ...pingbackMethods,
    "mt.supportedMethods": listMethods,
    "system.listMethods": listMethods,
  }),
);

const readBody = promisify(express.raw({ type: () => true, limit: LARGEST_CALL }));

async function answer(parts: Parts, req: Request, res: Response): Promise<RpcValue> {
  if (req.method !== "POST") throw fault("malformed", { detail: `it came by ${req.method}, not by POST` });
  await readBody(req, res).catch((error: { status?: number }) => {
    const detail =
      error.status === 413
        ? `it is larger than the limit of ${describeSize(LARGEST_CALL)}`
        : errorText(error);
    throw fault("malformed", { detail });
  });
  const bytes = (req.body as Buffer | undefined) ?? Buffer.alloc(0);
  const call = await readMessage(bytes, req.get("Content-Type")).catch((error: unknown) => {
    throw error instanceof MalformedMessage ? fault("malformed", { detail: error.message }) : error;
  });
  const called = methods.get(call.method);
  if (!called) throw fault("unknownMethod", { name: call.method.slice(0, 100) });
  return called.answer({ parts, address: req.ip }, call.values);
}

/** Whatever goes wrong, the answer is XML-RPC with status 200, as clients show nothing else to their users. */
export const xmlrpcEndpoint = endpoint(
  "all",
  ["/xmlrpc", "/roller-services/xmlrpc"],
  (parts) => async (req, res) => {
    const answered = mayBeLarge(req)
      ? largeCalls.within(() => answer(parts, req, res))
      : answer(parts, req, res);
    const body = await answered.then(writeResponse, (err: unknown) => {
      const [code, text] = describeFault(
        parts.config,
        parts.catalogue.translator(parts.settings.get(siteLocale)),
        err,
      );
      if (code === faultCodes.internal) parts.log.error({ err }, "An XML-RPC call failed");
      return writeFault(code, text);
    });
    res.set(inertHeaders).type("text/xml").send(body);
  },
);
