const LONGEST_NAME = 60;

/** Letters added, dropped, replaced or swapped with their neighbour. */
function slipsBetween(a: string, b: string): number {
  let earlier: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, index) => index);
  const at = (row: number[], index: number): number => row[index] ?? Infinity;
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const replaced = at(above, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? at(earlier, j - 2) + 1 : Infinity;
      row.push(Math.min(at(above, j) + 1, at(row, j - 1) + 1, replaced, swapped));
    }
    [earlier, above] = [above, row];
  }
  return at(above, b.length);
}

/** The known name that `typed` is most likely a slip for, if any is close. */
export function nearestName(typed: string, known: Iterable<string>): string | undefined {
  if (typed.length > LONGEST_NAME) return undefined;
  const mostSlips = Math.min(3, Math.ceil(typed.length / 5));
  let best: { name: string; score: number } | undefined;
  for (const name of known) {
    if (Math.abs(name.length - typed.length) > mostSlips) continue;
    const slips = slipsBetween(typed.toLowerCase(), name.toLowerCase());
    // Whoever writes "entrys" means "entries", though "entry" is nearer.
    const score = slips + (typed.endsWith("s") && !name.endsWith("s") ? 1.5 : 0);
    if (slips <= mostSlips && slips < typed.length && score < (best?.score ?? Infinity))
      best = { name, score };
  }
  return best?.name;
}
