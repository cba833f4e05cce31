import type { User } from "../../../accounts/user.js";
import type { Message } from "../../../platform/errors.js";
import { digestOf } from "../../../platform/forms/changed-fields.js";
import type { Team, TeamRole } from "../team.js";
import type { Problem } from "./check-rows.js";
import type { RosterRow } from "./read-roster.js";

export interface RosterOptions {
  /** The team on whose page it is loaded, and so the only one that it reaches. */
  team?: Team | undefined;
  /** Without one: the name of the team for rows that name none. */
  usualTeam?: string | undefined;
  weblogs: boolean;
}

/** Each is put into words by the message `roster.outcome.OUTCOME`. */
export type Outcome =
  /** A new account, by how its owner gets in. */
  | "password"
  | "mail"
  | "code"
  | "signOn"
  /** The new account of an earlier row joins one more team. */
  | "joins"
  | "invite"
  /** An account has the address, and the leader is not told which. */
  | "inviteAddress"
  | "invited"
  | "member"
  | "exists"
  | "shutOut";

/** A row, and what loading it would do. */
export interface Step extends Omit<RosterRow, "role" | "problem"> {
  role: TeamRole;
  /** Its team, unless it has none or that is still to be created. */
  teamId?: number | undefined;
  /** The account that it names, if the actor may know. */
  user?: User | undefined;
  /** The earlier row that makes its account. */
  sameAs?: Step;
  outcome?: Outcome;
  /** Of its new weblog. */
  handle?: string;
  note?: Message | undefined;
  problem?: Problem | undefined;
}

export interface Plan {
  steps: Step[];
  newTeams: string[];
  notes: Message[];
  /** Why it cannot be loaded, apart from the problems of single rows. */
  obstacle?: Message | undefined;
}

export const makesAccount = ({ outcome }: Step): boolean =>
  outcome === "password" || outcome === "mail" || outcome === "code" || outcome === "signOn";

export const invites = ({ outcome }: Step): boolean => outcome === "invite" || outcome === "inviteAddress";

export const totalsOf = ({
  steps,
}: Plan): Record<"accounts" | "weblogs" | "invitations" | "unchanged", number> => ({
  accounts: steps.filter(makesAccount).length,
  weblogs: steps.filter(({ handle }) => handle).length,
  invitations: steps.filter(invites).length,
  unchanged: steps.filter((step) => !makesAccount(step) && !invites(step) && step.outcome !== "joins").length,
});

/** How names and addresses are compared. */
export const keyOf = (text: string): string => text.normalize("NFKC").toLowerCase();

export const isLoadable = ({ steps, obstacle }: Plan): boolean =>
  !obstacle && steps.every(({ problem }) => !problem);

/** Stands for all that a preview showed. */
export const digestOfPlan = ({ steps, newTeams }: Plan): string =>
  digestOf(
    JSON.stringify([newTeams, steps.map((step) => [step.outcome, step.username, step.handle, step.teamId])]),
  );
