import { Parser } from "htmlparser2";
import { Refusal, refuse } from "../../platform/errors.js";
import { DEEPEST_NESTING } from "../../platform/validation.js";
import { lineAt } from "../../platform/xml/repair.js";
import { localName, type XmlElement } from "../../platform/xml/tree.js";
import { LARGEST_RECORD, recordTooLarge } from "../limits.js";

/** An element costs about this many bytes of memory, however short it is in the file. */
const ELEMENT_COST = 64;

/**
 * The children of the element named `container`, one at a time, so that a file of any length takes little
 * memory. Names are in lower case. What comes before the container is passed over, and no declared entity is expanded.
 */
export async function* xmlRecords(
  text: AsyncIterable<string>,
  container: string,
): AsyncGenerator<XmlElement> {
  const finished: XmlElement[] = [];
  const open: XmlElement[] = [];
  let place = "before" as "before" | "inside" | "after";
  let depth = 0;
  let sizeOfRecord = 0;
  let chunk = "";
  let offset = 0;
  let linesBefore = 0;
  const line = (): number => linesBefore + lineAt(chunk, parser.endIndex - offset);

  const parser: Parser = new Parser(
    {
      onopentag(name, attributes) {
        if (++depth > DEEPEST_NESTING)
          throw refuse("invalid", "xml.nestedTooDeep", { limit: DEEPEST_NESTING, line: line() });
        if (place !== "inside") return void (localName(name) === container && (place = "inside"));
        const element = { name, attributes, children: [], base: undefined };
        open.at(-1)?.children.push(element);
        open.push(element);
        sizeOfRecord += ELEMENT_COST;
      },
      ontext(piece) {
        const children = open.at(-1)?.children ?? [];
        const last = children.at(-1);
        if (typeof last === "string") children[children.length - 1] = last + piece;
        else children.push(piece);
      },
      onclosetag() {
        depth--;
        if (place !== "inside") return;
        const element = open.pop();
        if (!element) place = "after";
        else if (open.length === 0) {
          finished.push(element);
          sizeOfRecord = 0;
        }
      },
    },
    { xmlMode: true, lowerCaseTags: true, lowerCaseAttributeNames: true },
  );

  for await (chunk of text) {
    try {
      parser.write(chunk);
      if ((sizeOfRecord += chunk.length) > LARGEST_RECORD) throw recordTooLarge(line());
    } catch (error) {
      if (error instanceof Refusal) yield* finished;
      throw error;
    }
    yield* finished.splice(0);
    offset += chunk.length;
    linesBefore += lineAt(chunk, chunk.length) - 1;
  }
  if (place !== "after")
    throw refuse("invalid", "import.cutShort", {
      line: linesBefore + 1,
      element: open.at(-1)?.name ?? container,
    });
}
