import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Attribute, Change, Client } from "ldapts";
import { expect, onTestFinished } from "vitest";
import { temporaryFolder } from "../../support/database.js";
import { needOpenSsl, needSlapd } from "../../support/needs.js";
import { freePort } from "../../faults/support.js";

export const ROOT = { dn: "cn=root,dc=test", password: "root-secret" };
export const dnOf = (uid) => `uid=${uid},ou=people,dc=test`;
export const passwordOf = (uid) => `${uid} in the directory`;

const person = (uid, cn) =>
  `dn: ${dnOf(uid)}\nobjectClass: inetOrgPerson\nuid: ${uid}\ncn: ${cn}\nsn: ${uid}\nmail: ${uid}@corp.example\nuserPassword: ${passwordOf(uid)}`;

const group = (cn, ...uids) =>
  [
    `dn: cn=${cn},dc=test\nobjectClass: groupOfNames\ncn: ${cn}`,
    ...[ROOT.dn, ...uids.map(dnOf)].map((dn) => `member: ${dn}`),
  ].join("\n");

const SEED = [
  "dn: dc=test\nobjectClass: dcObject\nobjectClass: organization\ndc: test\no: Test",
  "dn: ou=people,dc=test\nobjectClass: organizationalUnit\nou: people",
  person("ada", "Ada of the Directory"),
  person("bo", "Bo"),
  group("staff", "ada"),
  group("it", "bo"),
];

/** Debian's slapd on loopback, with a certificate of its own. As Active Directory does, it takes an empty password. */
export async function slapd(skip) {
  const program = needSlapd(skip);
  const cwd = temporaryFolder();
  const names = ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost,IP:127.0.0.1"];
  const key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes", "-keyout", "key.pem"];
  execFileSync(needOpenSsl(skip), ["req", "-x509", ...key, ...names, "-out", "cert.pem"], {
    cwd,
    stdio: "pipe",
  });
  const settings = [
    ...["core", "cosine", "inetorgperson"].map((name) => `include /etc/ldap/schema/${name}.schema`),
    ...["modulepath /usr/lib/ldap", "moduleload back_mdb", "allow bind_anon_dn"],
    ...["TLSCertificateFile cert.pem", "TLSCertificateKeyFile key.pem"],
    ...["database mdb", "suffix dc=test", "directory db", `rootdn ${ROOT.dn}`, `rootpw ${ROOT.password}`],
  ];
  mkdirSync(join(cwd, "db"));
  writeFileSync(join(cwd, "slapd.conf"), `${settings.join("\n")}\n`);
  execFileSync(program, ["-T", "add", "-f", "slapd.conf"], { cwd, input: `${SEED.join("\n\n")}\n` });
  const url = `ldap://127.0.0.1:${await freePort()}`;
  const secureUrl = `ldaps://127.0.0.1:${await freePort()}`;
  const child = spawn(program, ["-d", "0", "-f", "slapd.conf", "-h", `${url} ${secureUrl}`], { cwd });
  const ended = once(child, "close");
  const stop = () => (child.kill("SIGKILL"), ended);
  onTestFinished(stop);

  async function asRoot(work) {
    const client = new Client({ url });
    await client.bind(ROOT.dn, ROOT.password);
    return Promise.resolve(work(client)).finally(() => client.unbind());
  }
  await expect.poll(() => asRoot(() => true), { timeout: 20_000 }).toBe(true);
  const leave = (uid, cn) => {
    const modification = new Attribute({ type: "member", values: [dnOf(uid)] });
    return asRoot((client) =>
      client.modify(`cn=${cn},dc=test`, new Change({ operation: "delete", modification })),
    );
  };
  return {
    ...{ url, secureUrl, asRoot, leave, stop },
    certificate: readFileSync(join(cwd, "cert.pem"), "utf8"),
    settings: { "signOn.ldap.url": url, "signOn.ldap.baseDn": "dc=test" },
  };
}
