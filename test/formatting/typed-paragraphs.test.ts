import fc from "fast-check";
import { expect, test } from "vitest";
import { paragraphWriter } from "../../src/formatting/typed-paragraphs.js";

test.each([
  ["a\n\nb <b>c</b>", "a\n\nb <b>c</b>"],
  ["a\n\n<h2>b</h2>\n\nc\nd\r\n\r\ne", "<p>a</p>\n\n<h2>b</h2>\n\n<p>c\nd</p>\r\n\r\n<p>e</p>"],
  ["a<br>b\n\n<i>c</i >", "<p>a<br>b</p>\n\n<p><i>c</i ></p>"],
  ["a<hr><!--more-->\n\n<img>", "<p>a</p><hr><!--more-->\n\n<p><img></p>"],
  ["<blockquote>a\n\nb</blockquote><li>c</li>", "<blockquote><p>a</p>\n\n<p>b</p></blockquote><li>c</li>"],
  ['<p class="x">a\n\nb</p>', '<p class="x">a</p>\n\n<p class="x">b</p>'],
  ["<pre>a\n\nb</pre><script>c\n\nd</script>", "<pre>a\n\nb</pre><script>c\n\nd</script>"],
  ['<hr><video title="a\n\nb">\n\nc</video>', '<hr><p><video title="a\n\nb">\n\nc</video></p>'],
  ['a\n\n<a href="/">b<div>c</div></a>', '<p>a</p>\n\n<a href="/">b<div>c</div></a>'],
  ["List<T> a\n\nb<hr>", "<p>List<T> a</p>\n\n<p>b</p><hr>"],
])("the editor sends %j with its paragraphs", (typed, sent) => {
  expect(paragraphWriter("")(typed)).toBe(sent);
});

test("what an entry had when it was opened keeps its look", () => {
  expect(paragraphWriter("<hr>a\n\nb")("<hr>a\n\nb!")).toBe("<hr>a\n\nb!");
  expect(paragraphWriter("a<hr>")("a!<hr>b\n\nc")).toBe("a!<hr><p>b</p>\n\n<p>c</p>");
});

test("nothing but paragraphs' tags is added, and nothing is lost", () => {
  const pieces =
    "a| |\n|\n\n|<b>|</b>|<p>|</p>|<hr>|<br>|</br>|<div>|</div>|<pre>|</pre>|<video>|<!--|-->|&amp;|<img>|</x>";
  const typed = fc.array(fc.constantFrom(...pieces.split("|")), { maxLength: 20, size: "max" });
  const bare = (html) => html.replace(/<\/?p>/g, "");
  const holds = fc.property(
    typed,
    (list) => bare(paragraphWriter("")(list.join(""))) === bare(list.join("")),
  );
  fc.assert(holds, { seed: 1, numRuns: 2000 });
});
