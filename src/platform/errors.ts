export type MessageValues = Record<string, string | number>;

/** Words for a person, put into their language only when shown. */
export interface Message {
  key: string;
  values?: MessageValues | undefined;
}

export const message = (key: string, values?: MessageValues): Message => ({ key, values });

const statusOfKind = {
  invalid: 422,
  unauthenticated: 401,
  forbidden: 403,
  notFound: 404,
  conflict: 409,
  tooLarge: 413,
  tooMany: 429,
  unavailable: 503,
} as const;

export type RefusalKind = keyof typeof statusOfKind;

/** An operation's "no": expected, explained to whoever asked, and never logged as a fault. */
export class Refusal extends Error {
  constructor(
    readonly kind: RefusalKind,
    readonly reason: Message,
    readonly fields: Record<string, Message> = {},
  ) {
    super([reason.key, ...Object.entries(fields).map(([name, { key }]) => `${name}: ${key}`)].join("; "));
  }

  get status(): number {
    return statusOfKind[this.kind];
  }
}

export const refuse = (kind: RefusalKind, key: string, values?: MessageValues): Refusal =>
  new Refusal(kind, message(key, values));

export const notFound = (): Refusal => refuse("notFound", "common.notFound");

export const forbidden = (): Refusal => refuse("forbidden", "common.forbidden");

export const invalidField = (field: string, key: string, values?: MessageValues): Refusal =>
  new Refusal("invalid", message("common.checkFields"), { [field]: message(key, values) });

/** Returns what a lookup found, or refuses with "not found". */
export function found<T>(value: T | undefined | null): T {
  if (value === undefined || value === null) throw notFound();
  return value;
}

/** A problem for the operator to mend, told in one sentence with no stack trace. */
export class OperatorError extends Error {}

/** The `code` of a Node or Postgres error. */
export const errorCode = (error: unknown): string | undefined =>
  error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;

export const errorText = (error: unknown): string =>
  error instanceof Error ? error.message || (errorCode(error) ?? error.name) : String(error);
