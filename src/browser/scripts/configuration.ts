// Narrows the Configuration page to the settings that match. Hidden fields are still sent.

const finder = document.querySelector("[data-find-setting]") as HTMLInputElement;
const nothingFound = document.querySelector("[data-nothing-found]") as HTMLElement;
const sections = [...document.querySelectorAll<HTMLElement>(".configuration form > section")];

finder.hidden = false;
finder.addEventListener("input", () => {
  const words = finder.value.toLowerCase().split(/\s+/);
  for (const section of sections) {
    const fields = [...section.querySelectorAll<HTMLElement>(":scope > .field")];
    for (const field of fields) {
      const key = field.querySelector("[name]")?.getAttribute("name");
      const text = `${section.querySelector("h2")?.textContent} ${key} ${field.textContent}`.toLowerCase();
      field.hidden = !words.every((word) => text.includes(word));
    }
    section.hidden = fields.every((field) => field.hidden);
    document
      .querySelector(`.contents a[href="#${section.id}"]`)
      ?.parentElement?.toggleAttribute("hidden", section.hidden);
  }
  nothingFound.hidden = sections.some((section) => !section.hidden);
});
