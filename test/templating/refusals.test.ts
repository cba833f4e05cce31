import { expect, test } from "vitest";
import { Safe } from "../../src/templating/values.js";
import { render } from "./render.js";

const data = { entry: { title: "Hi", tags: ["a"], text: new Safe("<p>"), date: new Date(0) } };

test.for([
  "entry.constructor",
  "entry.__proto__",
  'entry["cons" ~ "tructor"]',
  "entry.title.constructor",
  "entry.tags.push",
  "entry.text.html",
  "entry.date.getTime",
  "range.constructor",
  "range.call",
  "constructor",
  "process",
  '[entry] | join("", "constructor.name")',
  '{ "__proto__": entry }.title',
])("%s is out of reach", (expression) => expect(render(`{{ ${expression} }}`, data)).toBe(""));

test.for([
  ['{{ range.constructor("return process")() }}', 'no macro "range.constructor"'],
  ["{{ 1 | constructor }}", 'no filter "constructor"'],
  ["{{ 1 is toString }}", 'no test "toString"'],
  ['{{ "a" | replace(r/a/, "b") }}', "regular expressions"],
  ['{% include "../../package.json" %}', "no template"],
  ["{% asyncEach a in b %}{% endeach %}", "cannot use AsyncEach"],
  ["{% set entry.title = 1 %}", "plain name"],
  [`{{ ${"(".repeat(5000)}1${")".repeat(5000)} }}`, "nested too deeply"],
])("a template is refused: %#", ([source, reason]) => expect(() => render(source, data)).toThrow(reason));

const doubled = (start, step, use = "") =>
  `{% set a = ${start} %}{% for i in range(60) %}{% set a = ${step} %}{% endfor %}${use}`;

test.for([
  ["nested loops", "{% set r = range(5000) %}{% for a in r %}{% for b in r %}{% endfor %}{% endfor %}"],
  ["a huge range", "{{ range(10 ** 12) | length }}"],
  ["an endless range", "{{ range(0, 1 / 0) }}"],
  ["recursion", "{% macro f() %}{{ f() }}{% endmacro %}{{ f() }}"],
  [
    "branching recursion",
    "{% macro f(n) %}{% if n %}{{ f(n - 1) }}{{ f(n - 1) }}{% endif %}{% endmacro %}{{ f(50) }}",
  ],
  ["including itself", '{% include "main" %}'],
  ["extending itself", '{% extends "main" %}'],
  ["doubling a text", doubled('"ab"', "a ~ a")],
  ["doubling a list", doubled("[1]", "[a, a]", "{{ a }}")],
  ["growing by replace", doubled('"aa"', 'a | replace("a", a)')],
  ["a huge indent", '{{ "a\nb" | indent(10 ** 9) }}'],
  ["a huge batch", "{{ [1] | batch(10 ** 9, 1) }}"],
  ["a huge separator", "{{ range(100000) | join(range(100000) | join) }}"],
  ["too much output", `{% for i in range(30000) %}${"x".repeat(1000)}{% endfor %}`],
])("the budget ends %s", ([, source]) => expect(() => render(source)).toThrow(/too much work|20 MB|64 deep/));

test("an error names its template and line", () => {
  expect(() => render("one\ntwo\n{% if %}")).toThrow(expect.objectContaining({ line: 3 }));
  expect(() => render('{% include "part" %}', {}, { part: "one\n{{ missing() }}" })).toThrow(
    expect.objectContaining({ template: "part", line: 2, message: 'There is no macro "missing".' }),
  );
});
