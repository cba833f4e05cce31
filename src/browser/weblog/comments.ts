// Turns the form into a reply without loading the page again, so that what is typed in it stays.

const section = document.getElementById("comment-form");
const heading = section?.querySelector("h2");
const parentId = section?.querySelector<HTMLInputElement>("[name=parentId]");
const cancel = section?.querySelector<HTMLElement>(".comment-cancel");
const plainTitle = document.currentScript?.dataset.title ?? "";

document.addEventListener("click", (event) => {
  const link = (event.target as Element).closest<HTMLElement>("[data-reply], .comment-cancel");
  if (!link || !heading || !parentId) return;
  event.preventDefault();
  parentId.value = link.dataset.reply ?? "";
  heading.textContent = link.getAttribute("aria-label") ?? plainTitle;
  if (cancel) cancel.hidden = link === cancel;
  section?.scrollIntoView({ block: "nearest" });
  section?.querySelector("textarea")?.focus();
});

export {};
