// A field with data-suggest="URL" offers what that address answers for ?q=, through the browser's own list.

for (const input of document.querySelectorAll<HTMLInputElement>("input[data-suggest]")) {
  const list = Object.assign(document.createElement("datalist"), { id: `${input.id}-suggestions` });
  input.after(list);
  input.setAttribute("list", list.id);
  let latest: AbortController | undefined;

  const suggest = async (): Promise<void> => {
    latest?.abort();
    latest = new AbortController();
    const address = `${input.dataset.suggest}?${new URLSearchParams({ q: input.value }).toString()}`;
    const response = await fetch(address, { headers: { Accept: "application/json" }, signal: latest.signal });
    if (!response.ok) return;
    const suggestions = (await response.json()) as { value: string; label: string }[];
    list.replaceChildren(...suggestions.map(({ value, label }) => new Option(label, value)));
  };
  // Without suggestions the field still works.
  input.addEventListener("input", () => void suggest().catch(() => undefined));
}
