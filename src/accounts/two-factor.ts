import { z } from "zod";
import { requireGlobalAdmin, type Actor, type UserActor } from "../platform/actor.js";
import { SECOND } from "../platform/clock.js";
import { sql } from "../platform/database/sql.js";
import { found, invalidField, refuse } from "../platform/errors.js";
import type { Parts } from "../platform/parts.js";
import { limitGuesses } from "../platform/rate-limit.js";
import { siteName } from "../platform/settings/core-settings.js";
import { line, validate } from "../platform/validation.js";
import { recordAudit } from "./audit.js";
import { changingAccess } from "./change-access.js";
import { typableSecret, typedSecretHash } from "./passwords.js";
import { requirePassword } from "./profile.js";
import { mustHaveTwoFactor } from "./required-two-factor.js";
import type { User } from "./user.js";

const PERIOD = 30 * SECOND;
const RECOVERY_CODES = 10;
const codeAttempts = { name: "two-factor codes", attempts: 10, minutes: 60 };

const typedCode = z.object({ code: line(100).min(1) });
const provedSecret = typedCode.extend({ _secret: z.string() });

type Owner = Pick<User, "id" | "username" | "isAdmin">;

const offerPurpose = (owner: Owner): string => `two-factor secret ${owner.id}`;

export interface SecretOffer {
  secret: string;
  /** Travels in the form, so that nothing is stored until a code proves that the app has the secret. */
  signed: string;
  /** A `data:` address. */
  qrCode: string;
  appUrl: string;
}

/** A new secret for an authenticator app, or again the one that a refused form carried. */
export async function offerSecret(parts: Parts, actor: Owner, earlier: unknown): Promise<SecretOffer> {
  const [{ Secret, TOTP }, { default: qr }] = await Promise.all([import("otpauth"), import("qrcode")]);
  const secret = parts.signer.verify(offerPurpose(actor), String(earlier)) ?? new Secret().base32;
  // Apps split the label at a colon, and a long name would make the picture too fine to scan.
  const issuer = parts.settings.get(siteName).replaceAll(":", "").slice(0, 40).toWellFormed();
  const appUrl = new TOTP({ issuer, label: actor.username, secret }).toString();
  const svg = await qr.toString(appUrl, { type: "svg" });
  const qrCode = `data:image/svg+xml;base64,${Buffer.from(svg).toString("base64")}`;
  return { secret, signed: parts.signer.sign(offerPurpose(actor), secret), qrCode, appUrl };
}

/** The period that `code` belongs to. A phone's clock may be one period off. */
async function periodOf(parts: Parts, secret: string, code: string): Promise<number | undefined> {
  const token = code.normalize("NFKC").replace(/[\s-]/g, "");
  if (!/^\d{6}$/.test(token)) return undefined;
  const { TOTP } = await import("otpauth");
  const timestamp = parts.clock.now().getTime();
  const offset = new TOTP({ secret }).validate({ token, timestamp, window: 1 });
  return offset === null ? undefined : Math.floor(timestamp / PERIOD) + offset;
}

/** Ends all the user's sessions. Gives the recovery codes. */
export async function turnOnTwoFactor(parts: Parts, actor: UserActor, input: unknown): Promise<string[]> {
  validate(provedSecret, input);
  const { totpSecret } = await requirePassword(parts, actor, input, "currentPassword");
  // Whoever may not turn it off must still be able to move to another phone.
  return storeSecret(parts, actor, input, mustHaveTwoFactor(parts, actor) ? totpSecret : null);
}

/** For a user whose password has been checked. `replaces` is the secret that they have now. */
export async function storeSecret(
  parts: Parts,
  owner: Owner,
  input: unknown,
  replaces: string | null = null,
): Promise<string[]> {
  const { code, _secret } = validate(provedSecret, input);
  const totpSecret = parts.signer.verify(offerPurpose(owner), _secret);
  const totpPeriod = totpSecret && (await periodOf(parts, totpSecret, code));
  if (!totpPeriod) throw invalidField("code", "twoFactor.wrongCode");
  return changingAccess(parts, owner.id, owner, async (tx, before) => {
    if (before.totpSecret !== replaces) throw refuse("conflict", "twoFactor.alreadyOn");
    await tx.db("users").where({ id: owner.id }).update({ totpSecret, totpPeriod });
    return storeRecoveryCodes(tx, owner.id);
  });
}

export async function renewRecoveryCodes(parts: Parts, actor: UserActor, input: unknown): Promise<string[]> {
  await requirePassword(parts, actor, input, "currentPassword");
  return changingAccess(parts, actor.id, actor, (tx, { totpSecret }) => {
    if (!totpSecret) throw refuse("conflict", "twoFactor.turnedOff");
    return storeRecoveryCodes(tx, actor.id);
  });
}

async function storeRecoveryCodes({ db }: Parts, id: number): Promise<string[]> {
  const codes = Array.from({ length: RECOVERY_CODES }, () => typableSecret(4));
  await db("users")
    .where({ id })
    .update({ recoveryHashes: codes.map(typedSecretHash) });
  return codes;
}

export async function turnOffTwoFactor(parts: Parts, actor: UserActor, input: unknown): Promise<void> {
  if (mustHaveTwoFactor(parts, actor)) throw refuse("conflict", "twoFactor.required");
  await requirePassword(parts, actor, input, "currentPassword");
  await changingAccess(parts, actor.id, actor, (tx) => forgetSecret(tx, actor.id));
}

/** For a user who has lost both their app and their recovery codes. */
export async function clearTwoFactor(parts: Parts, actor: Actor, userId: number): Promise<void> {
  requireGlobalAdmin(actor);
  await changingAccess(parts, userId, actor, async (tx, { username, totpSecret }) => {
    await forgetSecret(tx, userId);
    if (totpSecret) await recordAudit(tx, actor, "twoFactorCleared", { username });
  });
}

const forgetSecret = ({ db }: Parts, id: number): Promise<number> =>
  db("users").where({ id }).update({ totpSecret: null, totpPeriod: 0, recoveryHashes: [] });

/** Uses up a code from the app or a recovery code, and tells which it was. */
export async function spendCode(parts: Parts, user: User, input: unknown): Promise<"app" | "recovery"> {
  const { code } = validate(typedCode, input);
  const secret = found(user.totpSecret);
  const period = await periodOf(parts, secret, code);
  const isKnown = period !== undefined || user.recoveryHashes.includes(typedSecretHash(code));
  if (!(await limitGuesses(parts, [[codeAttempts, secret]], () => Promise.resolve(isKnown))))
    throw invalidField("code", "twoFactor.wrongCode");
  const spent = await sql(
    parts.db,
    period
      ? "update users set totp_period = $2 where id = $1 and totp_period < $2 returning id"
      : `update users set recovery_hashes = array_remove(recovery_hashes, $2)
         where id = $1 and $2 = any(recovery_hashes) returning id`,
    [user.id, period ?? typedSecretHash(code)],
  );
  if (spent.length === 0) throw invalidField("code", period ? "twoFactor.usedCode" : "twoFactor.wrongCode");
  return period ? "app" : "recovery";
}
