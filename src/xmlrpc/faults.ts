import type { Config } from "../platform/config.js";
import { refusingCollision } from "../platform/database/collisions.js";
import { isDiskFull } from "../platform/database/full-disk.js";
import { isDatabaseAway } from "../platform/database/sql.js";
import { Refusal, type MessageValues } from "../platform/errors.js";
import { explainRefusal, type Translate } from "../platform/i18n/catalogue.js";

/** Roller's codes, those of the fault interoperability convention, and 403, the only "bad login" that clients know. */
export const faultCodes = {
  badLogin: 403,
  general: 1000,
  userDisabled: 1002,
  noWeblog: 1003,
  weblogDisabled: 1004,
  apiOff: 1005,
  emptyPost: 1006,
  noPost: 2000,
  uploadRefused: 4000,
  malformed: -32700,
  unknownMethod: -32601,
  badParameter: -32602,
  internal: -32603,
} as const;

export class Fault extends Error {
  constructor(
    readonly code: number,
    readonly reason: Refusal | { key: string; values?: MessageValues | undefined },
  ) {
    super(`Fault ${code}`);
  }
}

/** A fault whose text is the message `xmlrpc.fault.NAME`. */
export const fault = (name: keyof typeof faultCodes, values?: MessageValues): Fault =>
  new Fault(faultCodes[name], { key: `xmlrpc.fault.${name}`, values });

/** For `.catch`: gives an operation's refusal a code of its own. */
export const withCode =
  (codeFor: (refusal: Refusal) => number) =>
  (error: unknown): never => {
    throw error instanceof Refusal ? new Fault(codeFor(error), error) : error;
  };

export function describeFault(config: Config, t: Translate, thrown: unknown): [code: number, text: string] {
  const error = refusingCollision(thrown);
  if (error instanceof Refusal) return [faultCodes.general, explainRefusal(t, error)];
  if (error instanceof Fault) {
    const { code, reason } = error;
    return [code, reason instanceof Refusal ? explainRefusal(t, reason) : t(reason.key, reason.values)];
  }
  if (isDiskFull(config, error)) return [faultCodes.internal, t("common.diskFull")];
  return [faultCodes.internal, t(isDatabaseAway(error) ? "common.databaseAway" : "common.fault")];
}
