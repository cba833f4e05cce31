import type { BundleFile } from "../reading/bundle.js";

/** No more of a path's end is compared. */
const MOST_STEPS = 8;

/** From the file's name upwards. */
const stepsOf = (path: string): string[] =>
  path
    .normalize()
    .toLowerCase()
    .split("/")
    .filter((step) => /[^.]/.test(step))
    .slice(-MOST_STEPS)
    .reverse();

const isNumber = (step = ""): boolean => /^\d+$/.test(step);

/** An archive's files by every ending of their paths, since thousands of them may be named `cover.jpg`. */
export class MediaIndex {
  private readonly byEnding = new Map<string, BundleFile[]>();

  constructor(media: BundleFile[]) {
    for (const file of media) {
      let ending = "";
      for (const step of stepsOf(file.path)) {
        ending += `${step}/`;
        const files = this.byEnding.get(ending);
        if (files) files.push(file);
        else this.byEnding.set(ending, [file]);
      }
    }
  }

  get isEmpty(): boolean {
    return this.byEnding.size === 0;
  }

  /** The file whose path ends most like this one. The original stands in for WordPress's smaller copies. */
  find(path: string): BundleFile | undefined {
    const wanted = stepsOf(path);
    const [name = ""] = wanted;
    const original = name.replace(/-(\d+x\d+|scaled)(?=\.\w+$)/, "");
    const names = [...new Set([name, original, name.replaceAll("+", " ")])];
    for (let shared = wanted.length; shared > 0; shared--) {
      const lists = names.map(
        (each) => this.byEnding.get([each, ...wanted.slice(1, shared), ""].join("/")) ?? [],
      );
      // A name alone is enough only if no other file has it.
      if (shared === 1 && wanted.length > 1 && lists.reduce((sum, { length }) => sum + length, 0) > 1) break;
      const next = wanted[shared];
      const fits = (file: BundleFile): boolean => {
        const step = stepsOf(file.path)[shared];
        // Folders named by date tell apart files of one name.
        return next === undefined || (step !== next && !(isNumber(step) && isNumber(next)));
      };
      const file = lists.map((files) => files.find(fits)).find(Boolean);
      if (file) return file;
    }
    return undefined;
  }
}
