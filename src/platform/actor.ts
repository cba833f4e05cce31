import { forbidden, refuse } from "./errors.js";

/** The roles that can be given, the weakest first. */
export const roles = ["reader", "limited", "author", "admin"] as const;
export type GivenRole = (typeof roles)[number];

/** The leaders of a team have the role `leader` in the weblogs that it owns. */
export type Role = GivenRole | "leader";

const byStrength: readonly Role[] = [...roles, "leader"];

export const strongerRole = (one: Role | undefined, other: Role): Role =>
  one && byStrength.indexOf(one) > byStrength.indexOf(other) ? one : other;

/** Whoever asks for an operation. */
export interface Actor {
  /** Null for the operator, who is no user. */
  id: number | null;
  username: string;
  fullName: string;
  locale: string;
  timeZone: string;
  isAdmin: boolean;
  /** By weblog id. */
  roles: ReadonlyMap<number, Role>;
}

export interface UserActor extends Actor {
  id: number;
  /** Counts the times that some of the user's logins were ended on purpose, as by a new password. */
  loginsEnded: number;
  /** The same for their personal feed addresses. */
  keysEnded: number;
  /** When they last proved anew, in this session and without a password of ours, that it is they. */
  confirmedAt?: number | undefined;
}

/** Commands and tasks act with a global admin's powers. */
export const operator: Actor = {
  id: null,
  username: "operator",
  fullName: "Operator",
  locale: "en",
  timeZone: "UTC",
  isAdmin: true,
  roles: new Map(),
};

const ADMINS = ["admin", "leader"] as const;
const AUTHORS = ["author", ...ADMINS] as const;
const WRITERS = ["limited", ...AUTHORS] as const;

/** What can be done in a weblog, and by which roles. A role that is not named here can do nothing. */
const rolesByPermission = {
  /** Read it whatever its visibility, and comment under one's own name. */
  read: ["reader", ...WRITERS],
  /** Comment with the Member mark. */
  comment: WRITERS,
  /** Such a comment is neither checked nor held. */
  commentAtOnce: WRITERS,
  /** Open the editor, and write entries of one's own. */
  write: WRITERS,
  publish: AUTHORS,
  /** See, change, review and delete anyone's entries. */
  editAll: AUTHORS,
  /** Make a link that shows one entry to whoever has it. */
  share: AUTHORS,
  /** Approve and delete comments. */
  moderate: AUTHORS,
  upload: AUTHORS,
  /** Categories, bookmarks and referrers. */
  organise: AUTHORS,
  /** Settings, theme and pings. */
  administer: ADMINS,
  /** Templates and CSS, which can put any words before readers. */
  design: ADMINS,
  /** Choose its visibility and its members. */
  admit: ADMINS,
  import: ADMINS,
  export: ADMINS,
  /** Delete a weblog that a team owns, or take it out of the team. */
  lead: ["leader"],
} satisfies Record<string, readonly Role[]>;

export type Permission = keyof typeof rolesByPermission;

/** What each rule of a team takes from everyone but its leaders, in the weblogs that it owns. */
const withheldByRule = {
  approveEntries: ["publish", "editAll", "share", "design", "import"],
  approveComments: ["commentAtOnce", "moderate", "import"],
  keepVisibility: ["admit", "share"],
} satisfies Record<string, Permission[]>;

export type TeamRule = keyof typeof withheldByRule | "archived";

/** All that an archived team leaves to anyone, its leaders too. */
const LEFT_IN_ARCHIVE: Permission[] = ["read", "export", "lead"];

/** All of a weblog that decides who may do what in it. */
export interface Governed {
  id: number;
  teamRules: readonly TeamRule[];
}

export const withholds = (rule: TeamRule, role: Role, permission: Permission): boolean =>
  rule === "archived"
    ? !LEFT_IN_ARCHIVE.includes(permission)
    : role !== "leader" && (withheldByRule[rule] as Permission[]).includes(permission);

/** All of an actor that decides what they may do. */
export type Rights = Pick<Actor, "isAdmin" | "roles">;

export const rolesThatMay = (permission: Permission): readonly Role[] => rolesByPermission[permission];

export const roleMay = (
  role: Role | undefined,
  permission: Permission,
  rules: readonly TeamRule[] = [],
): boolean =>
  role !== undefined &&
  rolesThatMay(permission).includes(role) &&
  !rules.some((rule) => withholds(rule, role, permission));

/** By their role alone. Being a global admin does not count. */
export const mayAsMember = (who: Rights | undefined, weblog: Governed, permission: Permission): boolean =>
  roleMay(who?.roles.get(weblog.id), permission, weblog.teamRules);

/** A global admin may do everything in every weblog. */
export const may = (who: Rights | undefined, weblog: Governed, permission: Permission): boolean =>
  who?.isAdmin === true || mayAsMember(who, weblog, permission);

/** To anyone else a weblog's editor does not exist. A writer whom a team's rule holds back is told so. */
export const isWriterOf = (who: Rights, weblog: { id: number }): boolean =>
  who.isAdmin || roleMay(who.roles.get(weblog.id), "write");

/** The ids of the weblogs in which their role has a permission, though a team's rule may withhold it. */
export const weblogIdsWhere = ({ roles }: Rights, permission: Permission): number[] =>
  [...roles].filter(([, role]) => roleMay(role, permission)).map(([id]) => id);

/** Where it is a team's rule that stands in the way, the refusal says which. */
export function requirePermission(who: Rights, weblog: Governed, permission: Permission): void {
  if (may(who, weblog, permission)) return;
  const role = who.roles.get(weblog.id);
  const rule =
    role && roleMay(role, permission) && weblog.teamRules.find((each) => withholds(each, role, permission));
  throw rule ? refuse("forbidden", `teams.withheld.${rule}`) : forbidden();
}

export function requireGlobalAdmin(actor: Actor): void {
  if (!actor.isAdmin) throw forbidden();
}
