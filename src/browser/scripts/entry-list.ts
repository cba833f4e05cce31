import { sendLeftCopies } from "./writing/saving/recovery.js";

document.querySelector(".entry-list")?.classList.add("acts-on-choice");
void sendLeftCopies();
