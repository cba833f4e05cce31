const escapes: Record<string, string> = {
  "&": "&amp;",
  '"': "&quot;",
  "'": "&#39;",
  "<": "&lt;",
  ">": "&gt;",
  "`": "&#96;",
  "\\": "&#92;",
};

const MARK = /[&"'<>`\\]/;

// Most texts have nothing to escape, and a test is several times quicker than a replacement.
export const escapeHtml = (text: string): string =>
  !MARK.test(text) ? text : text.replace(/[&"'<>`\\]/g, (mark) => escapes[mark] ?? "");

/** For text between tags, where quotes need no escaping. */
export const escapeText = (text: string): string => text.replace(/[&<>]/g, (mark) => escapes[mark] ?? "");
