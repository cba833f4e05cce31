/** Shows how long work is going on standard error: on one line in a terminal, else a line every few seconds. */
export function progressLine(): { show(step: string, done: number, total?: number): void; clear(): void } {
  const { stderr } = process;
  let shownAt = stderr.isTTY ? 0 : Date.now();
  const clear = (): void => void (stderr.isTTY && stderr.write("\r\x1b[K"));
  return {
    clear,
    show(step, done, total) {
      if (Date.now() - shownAt < (stderr.isTTY ? 100 : 3000)) return;
      shownAt = Date.now();
      const line = `${done}${total === undefined ? "" : ` of ${total}`}: ${step}`;
      clear();
      stderr.write(stderr.isTTY ? line.slice(0, stderr.columns - 1) : `${line}\n`);
    },
  };
}
