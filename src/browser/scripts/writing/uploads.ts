import { form, inert, note, say, word } from "./page.js";
import { post, Refused } from "./server.js";
import type { Uploaded } from "./surface.js";

const underWay = new Set<Promise<void>>();

/**
 * Puts files into File Uploads and hands them to `use`. The writer is told of any that is refused or keeps its location,
 * after the note `earlier`, which would else be wiped.
 */
export function upload(files: File[], use: (uploaded: Uploaded[]) => void, earlier = ""): void {
  say("editor-note", word("uploading"));
  const work = uploadEach(files, use, earlier).finally(() => underWay.delete(work));
  underWay.add(work);
}

async function uploadEach(
  files: File[],
  use: (uploaded: Uploaded[]) => void,
  earlier: string,
): Promise<void> {
  const uploaded: Uploaded[] = [];
  const problems = earlier ? [earlier] : [];
  for (const file of files) {
    const data = new FormData();
    data.append("files", file);
    try {
      const answer = await post<{ files: Uploaded[]; warning?: string }>("files", data);
      uploaded.push(...answer.files);
      if (answer.warning) problems.push(answer.warning);
    } catch (error) {
      problems.push((error instanceof Refused && error.message) || `${file.name}: ${word("uploadFailed")}`);
    }
  }
  note(problems.join(" "));
  use(uploaded);
}

/** Posting waits for pictures that are still on their way. */
export function submitAfterUploads(): void {
  addEventListener("beforeunload", (event) => underWay.size > 0 && event.preventDefault());
  form().addEventListener("submit", (event) => {
    if (underWay.size === 0) return;
    event.preventDefault();
    event.stopPropagation();
    void Promise.allSettled(underWay).then(() => form().requestSubmit(event.submitter));
  });
}

/** The files of a paste or a drop. Word sends a picture of copied text along with it, which is not one. */
export function filesIn(transfer: DataTransfer | null): File[] {
  const hasText = inert(transfer?.getData("text/html") ?? "").textContent.trim() !== "";
  return hasText ? [] : [...(transfer?.files ?? [])];
}

export function fileFromDataUrl(url: string): File | undefined {
  const [, type, extension, data] = /^data:(image\/(png|jpeg|gif|webp));base64,([\w+/]+=*)$/.exec(url) ?? [];
  if (!data) return undefined;
  const bytes = Uint8Array.from(atob(data), (character) => character.charCodeAt(0));
  return new File([bytes], `image.${extension}`, { type });
}
