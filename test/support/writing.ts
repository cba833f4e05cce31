import { expect } from "vitest";

/** New Entry or Edit Entry in Chromium, once its editor has loaded. Any error of a script fails the test. */
export async function openEditor(page, url) {
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  const content = page.locator(".surface").getByRole("textbox", { name: "Content" });
  await page.goto(url);
  await content.waitFor();
  return {
    page,
    content,
    press: (name) => page.getByRole("button", { name, exact: true }).click(),
    saved: () => page.locator("#save-state:is(.saved, .kept)").waitFor(),

    /** The text that the form would send. */
    source: () => page.locator("#entry").evaluate((form) => new FormData(form).get("text")),

    async chooseEditor(label, format) {
      await page.getByLabel("Editor", { exact: true }).selectOption(label);
      await page.locator(`.surface[data-format=${format}]`).waitFor();
    },

    /** Pastes or drops `{ html }` or `{ file: { name, type, base64 } }`. */
    transfer: (how, what) =>
      content.evaluate(
        (target, [how, { html, file }]) => {
          const data = new DataTransfer();
          if (html) data.setData("text/html", html);
          if (file) {
            const bytes = Uint8Array.from(atob(file.base64), (each) => each.charCodeAt(0));
            data.items.add(new File([bytes], file.name, { type: file.type }));
          }
          const { right, bottom } = target.lastElementChild.getBoundingClientRect();
          const shared = { bubbles: true, cancelable: true, clientX: right - 2, clientY: bottom - 4 };
          target.dispatchEvent(
            how === "paste"
              ? new ClipboardEvent(how, { ...shared, clipboardData: data })
              : new DragEvent(how, { ...shared, dataTransfer: data }),
          );
        },
        [how, what],
      ),

    async post() {
      await page.getByRole("button", { name: "Post to Weblog" }).click();
      await page.getByText("Your entry is published.").waitFor();
      await content.waitFor();
      expect(errors).toEqual([]);
    },
  };
}
