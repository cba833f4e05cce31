import { readFileSync, statSync, writeFileSync } from "node:fs";
import type { Command } from "commander";
import { FIRST_LOGIN, slipsAsCsv, slipsData } from "../../accounts/code-sheet.js";
import type { Slip } from "../../accounts/first-login.js";
import { activeAdmins } from "../../accounts/user.js";
import { operator } from "../../platform/actor.js";
import { OperatorError, refuse, type Message } from "../../platform/errors.js";
import type { Translate } from "../../platform/i18n/catalogue.js";
import type { Parts } from "../../platform/parts.js";
import { packagePath } from "../../platform/paths.js";
import { decodeTable } from "../../platform/tables/decode-table.js";
import { describeSize, MB } from "../../platform/validation.js";
import { loadRoster } from "../../weblogs/teams/roster/load-roster.js";
import { localeFor, planRoster } from "../../weblogs/teams/roster/plan-roster.js";
import { isLoadable, totalsOf, type Plan } from "../../weblogs/teams/roster/plan.js";
import { readRoster } from "../../weblogs/teams/roster/read-roster.js";
import { progressLine } from "../progress.js";
import { withSite } from "../with-site.js";

const MOST_ROWS = 20_000;
const LARGEST_FILE = 16 * MB;

interface Flags {
  team?: string;
  weblogs?: boolean;
  dryRun?: boolean;
  sheet?: string;
}

export default function addRoster(program: Command): void {
  program
    .command("roster <file>")
    .description("make accounts from a CSV file or a list of names, and print their first-login codes")
    .option("--team <name>", "the team for rows that name none, which is created if need be")
    .option("--weblogs", "give each new account a weblog that only its team reads")
    .option("--dry-run", "show what would happen, and change nothing")
    .option(
      "--sheet <file>",
      "also write the codes to a new file: a page to print, or with the ending .csv a table",
    )
    .action((file: string, flags: Flags) => {
      if (statSync(file).size > LARGEST_FILE)
        throw refuse("tooLarge", "invalid.tooLarge", { limit: describeSize(LARGEST_FILE) });
      // It may hold codes that are still needed.
      if (flags.sheet && statSync(flags.sheet, { throwIfNoEntry: false }))
        throw new OperatorError(`${flags.sheet} already exists. Name a new file for the sheet.`);
      const bytes = readFileSync(file);
      return withSite((parts) => run(parts, bytes, flags));
    });
}

async function run(
  parts: Parts,
  bytes: Buffer,
  { team, weblogs = false, dryRun, sheet }: Flags,
): Promise<void> {
  const t = parts.catalogue.translator("en");
  const roster = await readRoster(decodeTable(bytes, localeFor(parts, operator)), MOST_ROWS);
  const options = { usualTeam: team, weblogs };
  const plan = await planRoster(parts, operator, roster, options);
  for (const { key, values } of plan.notes) console.error(t(key, values));
  if (!isLoadable(plan))
    throw new OperatorError([...problemLines(t, plan), t("roster.notLoaded")].join("\n"));

  const progress = progressLine();
  const slips = dryRun
    ? []
    : await loadRoster(parts, operator, { roster, options, plan }, progress.show).finally(progress.clear);
  printSteps(t, plan, slips);
  if (plan.newTeams.length > 0) console.log(t("roster.newTeams", { names: plan.newTeams.join(", ") }));
  console.log(`${dryRun ? "A dry run, so nothing was changed. " : ""}${t("roster.done", totalsOf(plan))}`);
  if (slips.length > 0)
    console.log(`The codes are typed at ${parts.urls.absolute(parts.urls.path(FIRST_LOGIN))}`);
  if (sheet && slips.length > 0)
    writeFileSync(sheet, sheetFile(parts, sheet, slips), { mode: 0o600, flag: "wx" });
  if ((await activeAdmins(parts)).length === 0)
    console.error('The site has no admin. Add one with "platen user add --admin".');
}

const words = (t: Translate, text: Message | undefined): string => (text ? t(text.key, text.values) : "");

const problemLines = (t: Translate, { steps }: Plan): string[] =>
  steps.flatMap(({ line, problem }) =>
    problem ? `Line ${line}${problem.column ? `, ${problem.column}` : ""}: ${words(t, problem)}` : [],
  );

function printSteps(t: Translate, { steps }: Plan, slips: Slip[]): void {
  const codes = new Map(slips.map(({ username, code }) => [username, code]));
  const header = ["Username", "Name", "Email", "Team", "Role", "Weblog", "Code", "Result"];
  const rows = steps.map(({ username, fullName, email, team, role, handle = "", outcome, note }) => [
    ...[username, fullName, email, team, team && role, handle],
    (outcome === "code" && codes.get(username)) || "",
    [t(`roster.outcome.${outcome}`), words(t, note)].filter(Boolean).join(". "),
  ]);
  const widths = header.map((heading, column) => {
    const widest = rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0);
    return widest && Math.max(widest, heading.length);
  });
  for (const row of [header, ...rows]) {
    const cells = row.flatMap((cell, column) => (widths[column] ? cell.padEnd(widths[column]) : []));
    // A name must not be able to steer the terminal.
    console.log(
      cells
        .join("  ")
        .replace(/\p{Cc}/gu, " ")
        .trimEnd(),
    );
  }
}

function sheetFile(parts: Parts, name: string, slips: Slip[]): string {
  if (/\.csv$/i.test(name)) return slipsAsCsv(slips);
  const css = readFileSync(packagePath("dist/assets/editor.css"), "utf8");
  return parts.views.render("accounts/code-sheet-file", { ...slipsData(parts, slips), css });
}
