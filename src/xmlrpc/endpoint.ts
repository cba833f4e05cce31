import type { Request } from "express";
import { z } from "zod";
import { byOwnProof, endpoint } from "../platform/http/public-routes.js";
import { inertHeaders } from "../platform/http/security-headers.js";
import type { Parts } from "../platform/parts.js";
import { siteLocale } from "../platform/settings/core-settings.js";
import { describeSize } from "../platform/validation.js";
import type { Owner } from "../platform/workers/turns.js";
import { MalformedMessage, type RpcBeginning } from "../platform/xmlrpc/read-message.js";
import { writeFault, writeResponse, type RpcValue, type Spelling } from "../platform/xmlrpc/write-message.js";
import { logIn } from "./access.js";
import { bloggerMethods } from "./blogger.js";
import { describeFault, fault, faultCodes } from "./faults.js";
import { metaWeblogMethods } from "./meta-weblog.js";
import { login, method, type Call, type Method } from "./method.js";
import { movableTypeMethods } from "./movable-type.js";
import { pingbackMethods } from "./pingback.js";
import { LARGEST_WITHOUT_LOGIN, receiveCall } from "./receive-call.js";
import { templateMethods } from "./templates.js";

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

function methodNamed(name: string): Method {
  const named = methods.get(name);
  if (!named) throw fault("unknownMethod", { name: name.slice(0, 100) });
  return named;
}

/** Every method takes its login before any parameter that may be large. */
async function checkLoginAtStart(call: Call, { method: name, values }: RpcBeginning): Promise<Owner> {
  const { parameters } = methodNamed(name);
  const valueOf = (parameter: string): unknown => values[parameters.indexOf(parameter)];
  const given = z.object(login).safeParse({ username: valueOf("username"), password: valueOf("password") });
  if (!given.success) {
    const limit = describeSize(LARGEST_WITHOUT_LOGIN);
    throw new MalformedMessage(`without a login, it is larger than the limit of ${limit}`);
  }
  return (await logIn({ ...call, ...given.data })).username;
}

async function answer(parts: Parts, req: Request): Promise<RpcValue> {
  if (req.method !== "POST") throw fault("malformed", { detail: `it came by ${req.method}, not by POST` });
  const call = { parts, address: req.ip };
  return receiveCall(parts, req, {
    admit: (beginning) => checkLoginAtStart(call, beginning),
    answer: ({ method: name, values }) => methodNamed(name).answer(call, values),
  }).catch((error: unknown) => {
    throw error instanceof MalformedMessage ? fault("malformed", { detail: error.message }) : error;
  });
}

// No spelling suits all: Python cannot read a date that ends in `Z`, and without it Open Live Writer reads local time.
const spellingFor = (req: Request): Spelling => ({
  bareDates: /\bPython-xmlrpc\//.test(req.get("User-Agent") ?? ""),
});

/** Whatever goes wrong, the answer is XML-RPC with status 200, as clients show nothing else to their users. */
export const xmlrpcEndpoint = endpoint({
  method: "all",
  path: ["/xmlrpc", "/roller-services/xmlrpc"],
  gate: byOwnProof,
  async respond({ parts }, req, res) {
    const write = (result: RpcValue): string => writeResponse(result, spellingFor(req));
    const body = await answer(parts, req).then(write, (err: unknown) => {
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
});
