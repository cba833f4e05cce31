// Who may reach what, written from the manual and not from the routes' own gates.
// A route that no line names gets the strictest rule of its area.

export const WEBLOG = "/editor/weblogs/:handle/";

const rules = [
  [/^\/(login|logout|register)(\/|$)/, "anyone"],
  [/^\/admin(\/|$)/, "globalAdmin"],
  [/^~entries\/:id\/(send-back|trackback)$/, "author"],
  [/^~(entries|entry-preview|autosave|tags|spelling|comments\/new|resign)(\/|$)/, "limited"],
  [/^~(categories|comments|bookmarks|files|referrers)(\/|$)/, "author"],
  [/^~/, "admin"],
  [/^\/editor(\/|$)/, "login"],
];

export const needOf = (path) =>
  rules.find(([pattern]) => pattern.test(path.replace(WEBLOG, "~")))?.[1] ?? "globalAdmin";

export const admitted = {
  anyone: ["stranger", "disabled", "outsider", "limited", "author", "admin", "root"],
  login: ["outsider", "limited", "author", "admin", "root"],
  limited: ["limited", "author", "admin", "root"],
  author: ["author", "admin", "root"],
  admin: ["admin", "root"],
  globalAdmin: ["root"],
};
