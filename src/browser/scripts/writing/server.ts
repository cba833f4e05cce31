import { byId } from "./page.js";

const LARGEST_PARTING_REQUEST = 20_000;
const PATIENCE = 60_000;

/** The server's "no", with its reason in the writer's language. */
export class Refused extends Error {
  constructor(
    readonly status: number,
    reason: string,
  ) {
    super(reason);
  }
}

/** Who is writing in which weblog, and where its editor is. */
export const place = (): DOMStringMap => byId("recovered").dataset;

export const editorUrl = (page: string): string => `${place().editor}${page}`;

const tokenFields = (page: Document): HTMLInputElement[] => [
  ...page.querySelectorAll<HTMLInputElement>("input[name=_token]"),
];

let renewedToken: string | undefined;

/** Posts JSON or files to a page of the weblog's editor. */
export async function post<Answer>(page: string, data: object): Promise<Answer> {
  let response = await send(page, data);
  if (response.status === 401 && (await renewToken())) response = await send(page, data);
  if (response.ok) return (await response.json()) as Answer;
  const { error = "" } = (await response.json().catch(() => ({}))) as { error?: string };
  throw new Refused(response.status, error);
}

async function send(page: string, data: object): Promise<Response> {
  const token = (): string | undefined => renewedToken ?? tokenFields(document)[0]?.value;
  if (!token()) await renewToken();
  const headers = { Accept: "application/json", "X-Form-Token": token() ?? "" };
  if (data instanceof FormData) return fetch(editorUrl(page), { method: "POST", headers, body: data });
  const body = JSON.stringify(data);
  return fetch(editorUrl(page), {
    method: "POST",
    headers: { ...headers, "Content-Type": "application/json" },
    body,
    // A small request outlives its tab.
    keepalive: body.length < LARGEST_PARTING_REQUEST,
    signal: AbortSignal.timeout(PATIENCE),
  });
}

/** A token ends with its session. If the same writer has logged in again, a fresh page has the new one. */
async function renewToken(): Promise<boolean> {
  const response = await fetch(editorUrl("entries/new"), { redirect: "manual" });
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const token = tokenFields(page)[0]?.value;
  if (!token || page.getElementById("recovered")?.dataset.user !== place().user) return false;
  renewedToken = token;
  for (const each of tokenFields(document)) each.value = token;
  return true;
}
