// Small comforts for every editor page. All of them work without this.

for (const select of document.querySelectorAll<HTMLSelectElement>("select[data-guess-zone]")) {
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  if (![...select.options].some(({ value }) => value === timeZone)) select.add(new Option(timeZone));
  select.value = timeZone;
}

for (const handle of document.querySelectorAll<HTMLInputElement>("input[data-handle-from]")) {
  const title = document.getElementById(handle.dataset.handleFrom ?? "") as HTMLInputElement;
  let isSuggested = handle.value === "";
  handle.addEventListener("input", () => (isSuggested = handle.value === ""));
  title.addEventListener("input", () => {
    const words = title.value
      .normalize("NFKD")
      .toLowerCase()
      .replace(/[\p{M}'’]/gu, "")
      .match(/[a-z0-9]+/g);
    if (isSuggested) handle.value = words?.slice(0, 4).join("-") ?? "";
  });
}

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? (event.target as HTMLElement).dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

// A box with data-select-all="NAME" ticks all the boxes of that name.
document.addEventListener("change", ({ target }) => {
  if (!(target instanceof HTMLInputElement)) return;
  // Once one of them is unticked, "all" is no longer meant.
  for (const all of document.querySelectorAll<HTMLInputElement>("input[data-select-all]"))
    if (all.dataset.selectAll === target.name && !target.checked) all.checked = false;
  if (!target.dataset.selectAll) return;
  for (const box of document.getElementsByName(target.dataset.selectAll))
    (box as HTMLInputElement).checked = target.checked;
});

for (const address of document.querySelectorAll<HTMLInputElement>("input[data-select-on-focus]"))
  address.addEventListener("focus", () => address.select());

for (const button of document.querySelectorAll<HTMLElement>("[data-print]")) {
  button.hidden = false;
  button.addEventListener("click", () => print());
}

document.querySelector<HTMLElement>("[aria-invalid=true]")?.focus();

// A page that comes back from the browser's memory holds forms that were sent. Sending one again is a new wish.
addEventListener("pageshow", ({ persisted }) => {
  if (!persisted) return;
  const more = Date.now().toString(36);
  for (const key of document.querySelectorAll<HTMLInputElement>("input[name=_once]")) key.value += more;
  for (const form of document.querySelectorAll<HTMLFormElement>("form[action*='_once=']"))
    form.action += more;
});
