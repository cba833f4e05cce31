import type { History } from "./rankings.js";

interface Chart {
  /** The hits at the top of the chart: a round number. */
  top: number;
  /** `height` is in hundredths of the chart's. */
  bars: (History["days"][number] & { height: number })[];
}

export function chartOf({ days }: History): Chart {
  const most = Math.max(2, ...days.map(({ hits }) => hits));
  const unit = 10 ** Math.floor(Math.log10(most));
  // Even, so that the line halfway up is at a whole number too.
  const step = Math.max(2, unit / 5);
  const top = Math.ceil(most / step) * step;
  // A day with any hit at all shows.
  const height = (hits: number): number => hits && Math.max(1, Math.round((hits / top) * 1000) / 10);
  return { top, bars: days.map((day) => ({ ...day, height: height(day.hits) })) };
}
