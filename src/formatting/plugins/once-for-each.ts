/** Keeps what `prepare` makes of a list for as long as that very list is kept. */
export function onceForEach<List extends object, T>(prepare: (list: List) => T): (list: List) => T {
  const prepared = new WeakMap<List, T>();
  return (list) => {
    const value = prepared.get(list) ?? prepare(list);
    prepared.set(list, value);
    return value;
  };
}
