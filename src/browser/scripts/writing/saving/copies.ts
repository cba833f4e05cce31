import { place } from "../server.js";

/** All that one form holds, as it is sent to the server. */
export type Copy = Record<string, string | string[]> & { requestKey: string; edits: string };

/** The server's answer to an autosave. */
export interface Autosaved {
  state: "saved" | "kept" | "conflict";
  isNews: boolean;
  id: number;
  version: number;
  basis?: string;
  /** Set if some fields could not be saved. */
  leftOut?: { label: string; text: string };
  anchor: string;
  anchorNote: string;
  url: string;
  status: { name: string; label: string };
  dropped: string;
}

const prefix = (): string => `platen copy ${place().weblog} ${place().user} `;

/** Storage may be full or switched off. */
function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

export function copyOf(form: HTMLFormElement): Copy {
  const copy: Record<string, string | string[]> = {};
  for (const [name, value] of new FormData(form)) {
    if ((name.startsWith("_") && name !== "_basis") || typeof value !== "string") continue;
    const earlier = copy[name];
    copy[name] = earlier === undefined ? value : [earlier, value].flat();
  }
  return copy as Copy;
}

/** False if the browser would not take it. */
export const keepCopy = (copy: Copy): boolean =>
  withStorage((storage) => {
    storage.setItem(prefix() + copy.requestKey, JSON.stringify(copy));
    return true;
  }) ?? false;

/** Forgets a form's copy once the server has it, unless it holds later edits by now. */
export function dropCopy({ requestKey, edits }: Copy): void {
  withStorage((storage) => {
    const kept = JSON.parse(storage.getItem(prefix() + requestKey) ?? "null") as Copy | null;
    if (kept && Number(kept.edits) <= Number(edits)) storage.removeItem(prefix() + requestKey);
  });
}

/** This writer's copies for this weblog. */
export const keptCopies = (): Copy[] =>
  withStorage((storage) =>
    Object.keys(storage)
      .filter((key) => key.startsWith(prefix()))
      .map((key) => JSON.parse(storage.getItem(key) ?? "") as Copy),
  ) ?? [];
