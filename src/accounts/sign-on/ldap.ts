import {
  Client,
  EqualityFilter,
  ExtensibleFilter,
  InvalidCredentialsError,
  InvalidDNSyntaxError,
  NoSuchObjectError,
  OrFilter,
  ResultCodeError,
  UnwillingToPerformError,
  type Entry,
  type Filter,
} from "ldapts";
import { SECOND } from "../../platform/clock.js";
import { errorText } from "../../platform/errors.js";
import { isLoopback } from "../../platform/outbound/addresses.js";
import type { Parts } from "../../platform/parts.js";
import { ProviderFailure, type Identity, type Suspect } from "./identity.js";
import { ldap } from "./settings.js";

const PATIENCE = 5 * SECOND;

const IDS = ["entryUUID", "objectGUID", "nsUniqueId"];
const ATTRIBUTES = [
  "cn",
  "displayName",
  "mail",
  "memberOf",
  "userAccountControl",
  "nsAccountLock",
  "pwdAccountLockedTime",
];

function suspectOf(error: unknown, isBinding: boolean): Suspect | undefined {
  if (!(error instanceof ResultCodeError))
    return /certificate/i.test(errorText(error)) ? "certificate" : "server";
  if (isBinding) return "account";
  return error instanceof NoSuchObjectError || error instanceof InvalidDNSyntaxError ? "baseDn" : undefined;
}

/** Runs `work` on a new connection, as the site's own account. Throws only `ProviderFailure`. */
async function inDirectory<T>({ settings }: Parts, work: (client: Client) => Promise<T>): Promise<T> {
  const url = settings.get(ldap.url);
  const { protocol, hostname } = new URL(url);
  const ca = settings.get(ldap.certificates).trim();
  const tls = { host: hostname.replace(/^\[|\]$/g, ""), ...(ca && { ca }) };
  const isLdaps = protocol === "ldaps:";
  const staysPlain = settings.get(ldap.allowPlain) || (isLoopback(hostname) && !ca);
  const client = new Client({
    url,
    timeout: PATIENCE,
    connectTimeout: PATIENCE,
    ...(isLdaps && { tlsOptions: tls }),
  });
  let isBinding = false;
  const exchange = async (): Promise<T> => {
    if (!isLdaps && !staysPlain) await client.startTLS(tls);
    isBinding = true;
    if (settings.get(ldap.bindDn))
      await client.bind(settings.get(ldap.bindDn), settings.get(ldap.bindPassword));
    isBinding = false;
    return work(client);
  };
  let timer: NodeJS.Timeout | undefined;
  // The client's own limits leave out the handshake of StartTLS.
  const deadline = new Promise<never>((_resolve, reject) => {
    timer = setTimeout(reject, 2 * PATIENCE, new Error("It did not answer in time."));
  });
  try {
    return await Promise.race([exchange(), deadline]);
  } catch (error) {
    if (error instanceof ProviderFailure) throw error;
    const kind = error instanceof ResultCodeError ? `${error.name}: ` : "";
    throw new ProviderFailure(
      kind + errorText(error).trim(),
      "signOn.providerAway",
      suspectOf(error, isBinding),
    );
  } finally {
    clearTimeout(timer);
    void client.unbind().catch(() => undefined);
  }
}

/** Directories answer with an attribute's name in their own letter case. */
const valuesOf = (entry: Entry, name: string): (string | Buffer)[] =>
  Object.entries(entry).flatMap(([key, values]) => (key.toLowerCase() === name.toLowerCase() ? values : []));

const firstOf = (entry: Entry, name: string): string => String(valuesOf(entry, name)[0] ?? "");

// A filter object takes its value literally, where a filter's text would take `*` for anyone.
const equals = (attribute: string, value: string | Buffer): Filter =>
  new EqualityFilter({ attribute, value });

async function findPerson({ settings }: Parts, client: Client, filter: Filter): Promise<Entry | undefined> {
  const { searchEntries } = await client.search(settings.get(ldap.baseDn), {
    filter,
    attributes: [...IDS, ...ATTRIBUTES, settings.get(ldap.userAttribute)],
    explicitBufferAttributes: ["objectGUID"],
    sizeLimit: 2,
  });
  // Of two people with one name, neither can be told to be the one who is meant.
  return searchEntries.length === 1 ? searchEntries[0] : undefined;
}

/** Nothing where the directory would not say. */
async function groupsOf({ settings }: Parts, client: Client, person: Entry): Promise<string[] | undefined> {
  const named = valuesOf(person, "memberOf").map(String);
  const isActiveDirectory = valuesOf(person, "objectGUID").length > 0;
  const uid = firstOf(person, settings.get(ldap.userAttribute));
  const filter = isActiveDirectory
    ? // This rule also finds the groups that hold one of their groups.
      new ExtensibleFilter({ matchType: "member", rule: "1.2.840.113556.1.4.1941", value: person.dn })
    : new OrFilter({
        filters: [equals("member", person.dn), equals("uniqueMember", person.dn), equals("memberUid", uid)],
      });
  try {
    const { searchEntries } = await client.search(settings.get(ldap.baseDn), {
      filter,
      attributes: ["1.1"],
      paged: true,
    });
    return [...new Set([...named, ...searchEntries.map(({ dn }) => dn)])];
  } catch (error) {
    if (error instanceof ResultCodeError) return undefined;
    throw error;
  }
}

async function identityOf(parts: Parts, client: Client, person: Entry): Promise<Identity> {
  const [subject] = IDS.flatMap((name) =>
    valuesOf(person, name).map((id) => `${name} ${Buffer.isBuffer(id) ? id.toString("hex") : id}`),
  );
  if (!subject)
    throw new ProviderFailure(`${person.dn} has none of ${IDS.join(", ")}, or the site may not read it.`);
  const email = firstOf(person, "mail");
  const sent = Object.entries(person).filter(([, value]) => value.length > 0 && !Buffer.isBuffer(value));
  return {
    provider: "ldap",
    issuer: "",
    subject,
    name: firstOf(person, parts.settings.get(ldap.userAttribute)),
    fullName: firstOf(person, "displayName") || firstOf(person, "cn"),
    email,
    isEmailVerified: email !== "",
    groups: await groupsOf(parts, client, person),
    sent: Object.fromEntries(sent),
  };
}

const withId = (subject: string): Filter => {
  const [attribute = "", id = ""] = subject.split(" ");
  return equals(attribute, attribute === "objectGUID" ? Buffer.from(id, "hex") : id);
};

/** The person with this name or this id, if `password` is theirs. */
export async function checkPassword(
  parts: Parts,
  who: { name: string } | { subject: string },
  password: string,
): Promise<Identity | undefined> {
  // A directory takes an empty password for a wish to stay anonymous, and says yes. Some stop reading at a NUL.
  if (password.trim() === "" || password.includes("\0")) return undefined;
  return inDirectory(parts, async (client) => {
    const filter =
      "name" in who ? equals(parts.settings.get(ldap.userAttribute), who.name) : withId(who.subject);
    const person = await findPerson(parts, client, filter);
    if (!person || isLockedOut(person)) return undefined;
    // Before the bind, since the person may be allowed to see less than the site.
    const identity = await identityOf(parts, client, person);
    try {
      await client.bind(person.dn, password);
      return identity;
    } catch (error) {
      if (error instanceof InvalidCredentialsError || error instanceof UnwillingToPerformError)
        return undefined;
      throw error;
    }
  });
}

/** Switched off by an admin: in Active Directory, in 389 Directory Server, or by OpenLDAP's password policy. */
const isLockedOut = (person: Entry): boolean =>
  (Number(firstOf(person, "userAccountControl")) & 2) !== 0 ||
  firstOf(person, "nsAccountLock").toLowerCase() === "true" ||
  firstOf(person, "pwdAccountLockedTime").startsWith("000001010000");

/** What the directory says now of someone who is not here. Nothing if they are gone or switched off. */
export const lookUp = (parts: Parts, subject: string): Promise<Identity | undefined> =>
  inDirectory(parts, async (client) => {
    const person = await findPerson(parts, client, withId(subject));
    return person && !isLockedOut(person) ? identityOf(parts, client, person) : undefined;
  });
