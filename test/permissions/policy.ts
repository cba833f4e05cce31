// Who may reach what, written from the manual and not from the routes' own gates.
// A route that no line names gets the strictest rule of its area.

export const WEBLOG = "/editor/weblogs/:handle/";

const rules = [
  [/^\/(login|logout|register)(\/|$)/, "anyone"],
  [/^\/admin(\/|$)/, "globalAdmin"],
  [/^~entries\/:id\/(send-back|trackback|share)(\/|$)/, "author"],
  [/^~(comments\/new|resign)(\/|$)/, "reader"],
  [/^~(entries|entry-preview|autosave|tags|spelling)(\/|$)/, "limited"],
  [/^~(categories|comments|bookmarks|files|referrers)(\/|$)/, "author"],
  [/^~members\/release$/, "leader"],
  [/^~/, "admin"],
  [/^\/editor\/teams\/:team(\/leave)?$/, "teamMember"],
  [/^\/editor\/teams\//, "teamLeader"],
  [/^\/editor(\/|$)/, "login"],
];

export const needOf = (path) =>
  rules.find(([pattern]) => pattern.test(path.replace(WEBLOG, "~")))?.[1] ?? "globalAdmin";

// The reader has that role as a member of the leader's team, which owns the weblog.
const inWeblog = ["reader", "limited", "author", "admin", "leader", "root"];

export const admitted = {
  anyone: ["stranger", "disabled", "outsider", ...inWeblog],
  login: ["outsider", ...inWeblog],
  ...Object.fromEntries(inWeblog.slice(0, -1).map((role, index) => [role, inWeblog.slice(index)])),
  teamMember: ["reader", "admin", "leader", "root"],
  teamLeader: ["leader", "root"],
  globalAdmin: ["root"],
};
