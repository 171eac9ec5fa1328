// For pages whose forms have a listener.
import { noteSubmit, retargeted } from "./retargeted.ts";
import { submitAhead } from "./submit-ahead.ts";

addEventListener("keydown", submitAhead);
addEventListener("submit", ({ target }) => noteSubmit(target, true), true);
for (const name of ["fail", "drop"]) {
  document.addEventListener(`pagewire:${name}`, (event) => noteSubmit((event as CustomEvent).detail.element, false));
}

export default retargeted;
