const escapes: Record<string, string> = {
  "&": "&amp;",
  '"': "&quot;",
  "'": "&#39;",
  "<": "&lt;",
  ">": "&gt;",
  "`": "&#96;",
  "\\": "&#92;",
};

export const escapeHtml = (text: string): string =>
  text.replace(/[&"'<>`\\]/g, (mark) => escapes[mark] ?? "");
