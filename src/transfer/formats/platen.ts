import type { z } from "zod";
import { refuse } from "../../platform/errors.js";
import { decodeText } from "../../platform/xml/decode.js";
import { entrySchema, FORMAT_VERSION, manifestSchema, type Manifest } from "../export/format.js";
import { skipped, type Item, type Reader } from "../incoming.js";
import { LARGEST_RECORD } from "../limits.js";
import { bytesOf, type BundleFile } from "../reading/bundle.js";
import { objectIn, parseJson, stringIn } from "../reading/json.js";
import { linesOf } from "../reading/text.js";

const wrongField = ({ issues }: z.ZodError): string => issues[0]?.path.join(".") ?? "";

export async function readManifest(file: BundleFile): Promise<Manifest> {
  const data = objectIn(parseJson(decodeText(await bytesOf(file, LARGEST_RECORD))));
  if (Number(data.version) > FORMAT_VERSION)
    throw refuse("invalid", "import.newerFormat", { version: Number(data.version) });
  const { data: manifest, error } = manifestSchema.safeParse(data);
  if (error) throw refuse("invalid", "import.damaged", { name: file.path, detail: wrongField(error) });
  return manifest;
}

/** The entries of our own export. */
export const platenReader = (file: BundleFile): Reader => ({
  format: "platen",
  name: file.path,
  async *read() {
    let number = 0;
    for await (const lines of linesOf(file)) {
      for (const line of lines) {
        number++;
        if (line.trim()) yield itemOf(parseJson(line, number), number);
      }
    }
  },
});

function itemOf(value: unknown, line: number): Item {
  const { data, error } = entrySchema.safeParse(value);
  if (error)
    return skipped(stringIn(objectIn(value).title), "import.badLine", { line, detail: wrongField(error) });
  const {
    id,
    oldAddresses,
    category,
    format,
    classicMarkdown,
    plugins,
    summary,
    text,
    comments,
    publishedAt,
    ...fields
  } = data;
  return {
    type: "entry",
    entry: {
      ...fields,
      key: `urn:uuid:${id}`,
      publishedAt: publishedAt ?? undefined,
      category: category.map((name) => ({ name })),
      addresses: oldAddresses.map((address) => address.replace(/[%#\\]/g, encodeURIComponent)),
      body: () => ({ format, classicMarkdown, plugins, summary, text }),
      comments: () => comments,
    },
  };
}
