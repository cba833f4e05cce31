import { z } from "zod";
import { entryFormPanels, entryFormSubmitted } from "../../entries/hooks.js";
import { invalidField, message } from "../../platform/errors.js";
import { warning } from "../../platform/http/notices.js";
import type { Parts } from "../../platform/parts.js";
import type { Enclosure } from "../../platform/syndication/feed.js";
import { describeSize, isWebUrl, line, validate } from "../../platform/validation.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { typeOfName } from "../file-types.js";
import { findUpload, namesOfType } from "../upload.js";
import { uploadNameIn } from "../uses.js";
import { guessEnclosure, probeEnclosure, type Probed } from "./probe.js";

const fields = z.object({ enclosureUrl: line(2000).optional() });

/** What an address, or the name of an upload, leads to. Another site is asked only until its answer is known. */
async function resolveEnclosure(
  parts: Parts,
  weblog: Weblog,
  typed: string,
  before: Enclosure | null | undefined,
  mayAsk: boolean,
): Promise<Probed> {
  const linked = uploadNameIn(parts, weblog, typed);
  const upload = await findUpload(parts, weblog, linked ?? typed);
  if (upload) {
    return {
      enclosure: { url: parts.urls.upload(weblog, upload.name), type: upload.type, length: upload.size },
    };
  }
  if (linked) {
    const enclosure = { url: parts.urls.upload(weblog, linked), type: typeOfName(linked), length: 0 };
    return { enclosure, problem: message("mediacast.noSuchUpload", { name: linked }) };
  }
  const url = URL.parse(typed)?.href ?? "";
  // An import may have left an address that would be refused here, which must not stop the entry's next save.
  if (before?.url === typed && (before.length > 0 || !isWebUrl(url))) return { enclosure: before };
  if (!isWebUrl(url) || url.length > 2000) throw invalidField("enclosureUrl", "mediacast.invalid");
  if (!mayAsk) return { enclosure: guessEnclosure(url) };
  const probed = await probeEnclosure(parts, url);
  return probed.problem && before?.url === url ? { ...probed, enclosure: before } : probed;
}

export const mediacastPanel = entryFormPanels.on(async (parts, { weblog, entry }) => {
  const enclosure = entry?.enclosure && { ...entry.enclosure, url: parts.urls.present(entry.enclosure.url) };
  const names = (
    await Promise.all(["audio/%", "video/%"].map((type) => namesOfType(parts, weblog, type)))
  ).flat();
  return {
    view: "uploads/mediacast-panel",
    order: 60,
    data: { enclosure, size: enclosure?.length ? describeSize(enclosure.length) : "", names },
    values: { enclosureUrl: enclosure?.url ?? "" },
  };
});

export const mediacastSubmitted = entryFormSubmitted.on(
  async (parts, { weblog, entry, body, t, isAutosave }) => {
    const { enclosureUrl } = validate(fields, body);
    if (enclosureUrl === undefined) return undefined;
    if (enclosureUrl === "") return { input: { enclosure: null } };
    // An address that is still being typed is not asked.
    const { enclosure, problem } = await resolveEnclosure(
      parts,
      weblog,
      enclosureUrl,
      entry?.enclosure,
      !isAutosave,
    );
    const reason = problem && t(problem.key, problem.values);
    return {
      input: { enclosure },
      notices: reason ? [warning(message("mediacast.unchecked", { reason }))] : [],
    };
  },
);
