import { byId, element } from "../page.js";
import { post, Refused } from "../server.js";
import { dropCopy, keptCopies, type Autosaved, type Copy } from "./copies.js";

interface OpenForm {
  requestKey: string;
  /** Whether the page was made before the server got this text, and nothing has been typed in it. */
  showsOlderText(answer: Autosaved): boolean;
}

/** Sends what closed or crashed tabs left in this browser. The server knows which of it is news. */
export async function sendLeftCopies(open?: OpenForm): Promise<void> {
  let fresherPage: string | undefined;
  for (const copy of keptCopies().filter(({ requestKey }) => requestKey !== open?.requestKey)) {
    const answer = await sendCopy(copy).catch((error: unknown) => offerDownload(copy, error));
    if (!answer) continue;
    dropCopy(copy);
    if (open?.showsOlderText(answer)) fresherPage = answer.url;
    else if (answer.isNews) addLink("recovered", { href: answer.url }, String(copy.title) || answer.anchor);
  }
  if (fresherPage) location.replace(fresherPage);
}

async function sendCopy(copy: Copy): Promise<Autosaved> {
  try {
    return await post("autosave", copy);
  } catch (error) {
    if (!(error instanceof Refused) || ![403, 404].includes(error.status)) throw error;
    // Its entry is gone, or no longer this writer's to change. The words become a draft of their own.
    return post("autosave", { ...copy, id: "", anchor: "", version: 1, requestKey: `${copy.requestKey}+` });
  }
}

/** A copy that can never be saved, such as one past the size limit. After any other failure it just waits. */
function offerDownload(copy: Copy, error: unknown): undefined {
  if (!(error instanceof Refused) || ![413, 422].includes(error.status)) return;
  const text = [copy.title, copy.summary, copy.text].filter(Boolean).join("\n\n");
  const download = `${String(copy.title) || copy.requestKey}.txt`;
  const href = URL.createObjectURL(new Blob([text], { type: "text/plain" }));
  addLink("unsendable", { href, download, onclick: () => dropCopy(copy) }, download);
}

function addLink(id: string, link: Partial<HTMLAnchorElement>, textContent: string): void {
  byId(id).append(" ", element("a", { ...link, textContent }));
  byId(id).hidden = false;
}
