// Narrows a page of settings to those that match. Hidden fields are still sent.

const finder = document.querySelector("[data-find-setting]") as HTMLInputElement;
const nothingFound = document.querySelector("[data-nothing-found]") as HTMLElement;
const sections = [...document.querySelectorAll<HTMLElement>(".with-contents .card")];

finder.hidden = false;
finder.addEventListener("input", () => {
  const words = finder.value.toLowerCase().split(/\s+/);
  const matches = (text: string): boolean => words.every((word) => text.toLowerCase().includes(word));
  for (const section of sections) {
    const heading = section.querySelector("h2")?.textContent;
    const fields = [...section.querySelectorAll<HTMLElement>("form > section .field")];
    for (const field of fields) {
      const key = field.querySelector("[name]")?.getAttribute("name");
      field.hidden = !matches(`${heading} ${key} ${field.textContent}`);
    }
    // A card with a form or a button of its own is shown whole or not at all.
    section.hidden =
      fields.length > 0 ? fields.every((field) => field.hidden) : !matches(section.textContent ?? "");
    document
      .querySelector(`.contents a[href="#${section.id}"]`)
      ?.parentElement?.toggleAttribute("hidden", section.hidden);
  }
  nothingFound.hidden = sections.some((section) => !section.hidden);
});
