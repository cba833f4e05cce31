import { wholeNumber } from "../validation.js";
import type { Visit } from "./gates.js";

const pageNumber = wholeNumber(1, 1_000_000);

export interface Paging {
  offset: number;
  /** One more than a page holds, to learn whether another follows. */
  limit: number;
  /** The page's rows, and the data for the `pager` macro. */
  cut<Row>(rows: Row[]): { rows: Row[]; pager: { previous: string | undefined; next: string | undefined } };
}

/** Leads from a page that has no rows any more, as after they were deleted, to one that has. */
export class PastTheEnd extends Error {
  constructor(readonly url: string) {
    super("The page is past the end of its list.");
  }
}

/** Numbered pages for the editor's lists, by `?page=`. */
export function paging({ parts, req, query: { stepped, ...query } }: Visit, size = 30): Paging {
  const page = pageNumber.safeParse(query.page).data ?? 1;
  const link = (number: number): string =>
    `${parts.urls.path(req.path)}?${new URLSearchParams({ ...query, page: String(number) }).toString()}`;
  return {
    offset: (page - 1) * size,
    limit: size + 1,
    cut(rows) {
      // One step back is enough after a deletion. If that page is empty too, the first is next.
      if (rows.length === 0 && page > 1 && req.method !== "POST")
        throw new PastTheEnd(stepped || page === 2 ? link(1) : `${link(page - 1)}&stepped=1`);
      const pager = {
        previous: page > 1 ? link(page - 1) : undefined,
        next: rows.length > size ? link(page + 1) : undefined,
      };
      return { rows: rows.slice(0, size), pager };
    },
  };
}
