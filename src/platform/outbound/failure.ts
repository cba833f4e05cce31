import { errorCode, errorText, message, type Message, type MessageValues } from "../errors.js";

type Kind =
  "badUrl" | "privateAddress" | "unknownHost" | "timeout" | "tooLarge" | "tooManyRedirects" | "network";

/** A request that got no whole answer. An answer with an error status is not one. */
export class OutboundFailure extends Error {
  /** In plain words, for a person. */
  readonly reason: Message;

  constructor(
    readonly kind: Kind,
    values: MessageValues = {},
  ) {
    super([kind, ...Object.values(values)].join(": "));
    this.reason = message(`outbound.${kind}`, values);
  }

  /** Whether trying again later might work. */
  get mayPass(): boolean {
    return this.kind === "timeout" || this.kind === "network";
  }
}

export function asOutboundFailure(error: unknown): OutboundFailure {
  if (error instanceof OutboundFailure) return error;
  if (error instanceof Error && error.name.includes("Timeout")) return new OutboundFailure("timeout");
  if (error instanceof Error && error.cause) return asOutboundFailure(error.cause);
  if (errorCode(error) === "ENOTFOUND") return new OutboundFailure("unknownHost");
  return new OutboundFailure("network", { detail: errorText(error) });
}
