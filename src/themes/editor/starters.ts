import { ACRONYMS } from "../custom/template.js";
import { defaultsFor } from "../custom/template-input.js";

/** The templates that have a job of their own, and what each starts as. None changes a page until it is edited. */
export const specialStarters = new Map([
  ["_css", "/* These styles come after the theme's, on every page. */\n"],
  ["_decorator", "{# What you write around the next line is on every page. #}\n{{ decorator_body }}\n"],
  ["_macros", "{# Every template can call a macro from here. One with a built-in's name replaces it. #}\n"],
  [ACRONYMS, ""],
]);

const PAGE = `{% extends "Weblog" %}

{% block content %}
<p>{{ page.description }}</p>
{% endblock %}
`;

/** The first text of a new template. A page starts in the weblog's frame. */
export function starterFor(name: string): string {
  const isPage = !name.startsWith("_") && defaultsFor(name).contentType === "text/html";
  return specialStarters.get(name.toLowerCase()) ?? (isPage ? PAGE : "");
}
