import { totalmem } from "node:os";
import { resolve } from "node:path";
import ipaddr from "ipaddr.js";
import { z } from "zod";
import { OperatorError } from "./errors.js";

const commaList = (text: string): string[] => text.split(/[\s,]+/).filter(Boolean);
const isAddressOrRange = (text: string): boolean => ipaddr.isValid(text) || ipaddr.isValidCIDR(text);
const isProxy = (text: string): boolean =>
  isAddressOrRange(text) || ["loopback", "linklocal", "uniquelocal"].includes(text);

function proxyTrust(text: string): number | string[] {
  if (/^(false|off|no)$/i.test(text)) return 0;
  if (/^(true|on|yes)$/i.test(text)) return 1;
  return /^\d+$/.test(text) ? Number(text) : commaList(text);
}

// Each description finishes the sentence "NAME must be …".
const environment = z.object({
  PORT: z.coerce.number().int().min(0).max(65535).default(8080).describe("a number from 0 to 65535"),
  HOST: z.string().default("127.0.0.1"),
  DATA_DIR: z.string().default("data"),
  DATABASE_URL: z
    .string()
    .regex(/^postgres(ql)?:\/\//)
    .optional()
    .describe("an address such as postgres://user:password@host/database"),
  BASE_PATH: z
    .string()
    .regex(/^\/?([\w~-][\w.~-]*(\/[\w~-][\w.~-]*)*\/?)?$/)
    .default("")
    .describe("a path of letters, digits and dashes, such as /blogs"),
  SMTP_URL: z
    .url({ protocol: /^smtps?$/ })
    .optional()
    .describe("an address such as smtp://user:password@host:587"),
  MAIL_FROM: z
    .string()
    .regex(/^[^\r\n]+@[^\r\n]+$/)
    .optional()
    .describe("an email address"),
  TRUST_PROXY: z
    .string()
    .transform(proxyTrust)
    .refine((trust) => typeof trust === "number" || trust.every(isProxy))
    .default(0)
    .describe("true, the number of proxies, or their addresses separated by commas"),
  OUTBOUND_ALLOW: z
    .string()
    .transform(commaList)
    .refine((list) => list.every(isAddressOrRange))
    .default([])
    .describe("IP addresses or CIDR ranges separated by commas"),
  WORKERS: z.coerce.number().int().min(1).max(64).default(1).describe("a number from 1 to 64"),
  CACHE_SIZE_MB: z.coerce.number().int().min(0).max(65536).optional().describe("a number from 0 to 65536"),
  LOG_LEVEL: z
    .enum(["silent", "error", "warn", "info", "debug"])
    .default("info")
    .describe("silent, error, warn, info or debug"),
});

export interface Config {
  port: number;
  host: string;
  dataDir: string;
  databaseUrl: string | undefined;
  /** Empty, or a path with a leading slash and no trailing one. */
  basePath: string;
  smtpUrl: string | undefined;
  mailFrom: string | undefined;
  trustProxy: number | string[];
  outboundAllow: string[];
  workers: number;
  cacheBytes: number;
  logLevel: string;
}

const MB = 1024 * 1024;

/** A sixteenth of what the machine or the container has, up to 512 MB, is shared out among the workers. */
export function usualCacheBytes(workers: number, limit = process.constrainedMemory() || Infinity): number {
  const share = Math.min(totalmem(), limit) / 16;
  return Math.floor(Math.max(16 * MB, Math.min(share, 512 * MB) / workers));
}

export function readConfig(variables: NodeJS.ProcessEnv): Config {
  const given = Object.entries(variables).filter(([, value]) => value?.trim());
  const result = environment.safeParse(Object.fromEntries(given));
  if (!result.success) {
    const name = result.error.issues[0]?.path[0] as keyof typeof environment.shape;
    throw new OperatorError(`${name} must be ${environment.shape[name].description}.`);
  }
  const env = result.data;
  const basePath = env.BASE_PATH.replace(/^\/|\/$/g, "");
  return {
    port: env.PORT,
    host: env.HOST,
    dataDir: resolve(env.DATA_DIR),
    databaseUrl: env.DATABASE_URL,
    basePath: basePath && `/${basePath}`,
    smtpUrl: env.SMTP_URL,
    mailFrom: env.MAIL_FROM,
    trustProxy: env.TRUST_PROXY,
    outboundAllow: env.OUTBOUND_ALLOW,
    workers: env.WORKERS,
    cacheBytes: env.CACHE_SIZE_MB === undefined ? usualCacheBytes(env.WORKERS) : env.CACHE_SIZE_MB * MB,
    logLevel: env.LOG_LEVEL,
  };
}
