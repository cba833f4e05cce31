import CustomType from "xmlrpc/lib/customtype.js";
import serializer from "xmlrpc/lib/serializer.js";
import { xmlSafe } from "../xml/write.js";

export type RpcValue = string | number | boolean | Date | RpcValue[] | { [name: string]: RpcValue };

const typed = (tagName: string, text: string): CustomType => Object.assign(new CustomType(text), { tagName });

// Left to itself, the package throws on control characters, loses carriage returns, and writes the server's local time.
function prepare(value: RpcValue): unknown {
  if (typeof value === "string") return typed("string", xmlSafe(value));
  if (value instanceof Date) return typed("dateTime.iso8601", value.toISOString().replace(/-|\.\d+/g, ""));
  if (Array.isArray(value)) return value.map(prepare);
  if (typeof value !== "object") return value;
  return Object.fromEntries(Object.entries(value).map(([name, each]) => [name, prepare(each)]));
}

export const writeCall = (method: string, params: RpcValue[]): string =>
  serializer.serializeMethodCall(method, params.map(prepare));

export const writeResponse = (result: RpcValue): string =>
  serializer.serializeMethodResponse(prepare(result));

export const writeFault = (faultCode: number, faultString: string): string =>
  serializer.serializeFault(prepare({ faultCode, faultString }));
