import { message, refuse, type Message } from "../../../platform/errors.js";
import { readLines, readTable, type Line, type Table } from "../../../platform/tables/read-table.js";

/** One person, as the list has them. What it does not say is empty. */
export interface RosterRow {
  line: number;
  username: string;
  fullName: string;
  email: string;
  password: string;
  team: string;
  role: string;
  problem?: Message | undefined;
}

export interface Roster {
  rows: RosterRow[];
  /** What was left out. */
  notes: Message[];
}

const headings = {
  username: `username, user, login, login name, login id, user id, account, account name, uid, benutzername, benutzer,
    usuario, nombre de usuario, identifiant, nom d'utilisateur, ユーザー名, 아이디, логин, имя пользователя, 用户名`,
  name: `name, names, full name, display name, student, students, student name, pupil, pupils, pupil name, employee,
    employee name, vollständiger name, schüler, nombre, nombre completo, nombre y apellidos, alumno, nom, nom complet,
    élève, 氏名, 名前, 이름, 성명, имя, фио, полное имя, 姓名`,
  firstName: `first name, first, given name, given names, forename, vorname, nombre de pila, prénom, 名`,
  middleName: "middle name, middle names, отчество",
  lastName: `last name, last, surname, family name, nachname, familienname, apellido, apellidos, nom de famille, 姓, 성,
    фамилия`,
  email: `email, mail, email address, mail address, student email, work email, e-mail-adresse, correo,
    correo electrónico, courriel, adresse e-mail, メール, メールアドレス, 이메일, почта, эл. почта, электронная почта, 邮箱, 电子邮件`,
  password: `password, pass, pwd, passwort, kennwort, contraseña, mot de passe, パスワード, 비밀번호, пароль, 密码`,
  team: `team, team name, class, group, department, klasse, gruppe, abteilung, equipo, clase, grupo, équipe, classe, groupe,
    チーム, クラス, 팀, 반, команда, класс, группа, 团队, 班级`,
  role: "role, rolle, rol, rôle, 役割, 역할, роль, 角色",
};

type Values = Table<keyof typeof headings>["rows"][number]["values"];

const EMPTY = { username: "", fullName: "", email: "", password: "", team: "", role: "" };

const oneLine = (text = ""): string =>
  text
    .normalize("NFC")
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim();

const skipped = ({ line, cells }: Line): Message =>
  message("roster.note.title", { line, text: oneLine(cells.join(" ")).slice(0, 80) });

/** Reads a table with a header, or a bare list with one person a line. */
export async function readRoster(text: string, mostRows: number): Promise<Roster> {
  const needs = ["username", "name", "firstName", "lastName", "email"] as const;
  const table = await readTable(text, { headings, needs: [...needs], mostRows });
  const roster = table ? fromTable(table) : await fromBareList(text, mostRows);
  if (roster.rows.length === 0) throw refuse("invalid", "roster.empty");
  return roster;
}

function fromTable({ rows, titles, ignored }: Table<keyof typeof headings>): Roster {
  const unknown = message("roster.note.columns", { names: oneLine(ignored.join(", ")).slice(0, 300) });
  return {
    notes: [...titles.map(skipped), ...(ignored.length > 0 ? [unknown] : [])],
    rows: rows.map(({ line, values, problem }) =>
      withBrackets({
        line,
        username: values.username ?? "",
        fullName: fullNameIn(values),
        email: (values.email ?? "").replace(/^mailto:/i, ""),
        password: values.password ?? "",
        team: oneLine(values.team),
        role: oneLine(values.role).normalize("NFKC").replace(/\.$/, ""),
        problem,
      }),
    ),
  };
}

const FAMILY_NAME_FIRST = /^[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}ー]+$/u;

function fullNameIn({ name = "", firstName, middleName = "", lastName }: Values): string {
  // Beside one half of a name, a column "Name" is the other half, unless it holds both.
  const half = firstName ?? lastName;
  const hasBothHalves = firstName !== undefined && lastName !== undefined;
  const isWhole = half === undefined || hasBothHalves || (name !== half && ` ${name} `.includes(` ${half} `));
  if (name && isWhole) return oneLine(name);
  const given = firstName ?? name;
  const family = lastName ?? name;
  return oneLine(
    FAMILY_NAME_FIRST.test(given + family) ? `${family} ${given}` : `${given} ${middleName} ${family}`,
  );
}

/** `Ana Ruiz <ana@example.org>` also gives an address, and `Ana Ruiz <ana2>` a username. */
function withBrackets(row: RosterRow): RosterRow {
  const [bracket, inside = ""] = /<([^<>\s]+)>[,;]?$/.exec(row.fullName) ?? [];
  const field = inside.includes("@") ? "email" : "username";
  if (!bracket || row[field]) return row;
  return { ...row, fullName: row.fullName.slice(0, -bracket.length).trim(), [field]: inside };
}

async function fromBareList(text: string, mostRows: number): Promise<Roster> {
  const lines = await readLines(text, "\t", mostRows + 2);
  const [first, ...others] = lines.map(bareRow);
  if (!first || !lines[0]) return { rows: [], notes: [] };
  // Such as "Class 5B" or "Pupils:".
  const looksLikeTitle = ({ fullName, username, email }: RosterRow): boolean =>
    !username && !email && /\d|[:：]$/.test(fullName);
  const hasTitle = others.length > 0 && looksLikeTitle(first) && !others.some(looksLikeTitle);
  const rows = hasTitle ? others : [first, ...others];
  if (rows.length > mostRows) throw refuse("tooLarge", "table.tooManyRows", { limit: mostRows });
  return { rows, notes: hasTitle ? [skipped(lines[0])] : [] };
}

function bareRow({ line, cells }: Line): RosterRow {
  const text = cells.join("\t").replace(/^(\d+[.)]\s*|\d+[\t;,]|[-*•]\s+)/, "");
  // A comma with a space after it may be part of a name, as in "Ruiz, Ana".
  const pieces = text
    .split(/[\t\n;|]|,(?! )|, (?=\S+@)/)
    .map(oneLine)
    .filter(Boolean);
  const emails = pieces.filter((piece) => /^[^\s<]+@\S+$/.test(piece));
  const [fullName = "", ...more] = pieces.filter((piece) => !emails.includes(piece));
  const row = withBrackets({ ...EMPTY, line, fullName, email: emails[0] ?? "" });
  // A second cell could be a last name, a username or a password.
  const isUnclear = more.length > 0 || emails.length > 1 || row.fullName.split(",").length > 2;
  return isUnclear ? { ...row, problem: message("roster.problem.noHeader") } : row;
}
