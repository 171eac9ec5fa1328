// Islands: React components in the browser, whose props, content and closures are the server's.
import { type Field, focusedElement, restoreFocus } from "../../../dom/nodes.ts";
import { WITH_NONCE } from "../../../foundation/first-html.ts";
import { defineChunk } from "../../../loader/chunks.ts";
import { noteDrop, settleCalls, takeResult } from "./calls.ts";
import { Island, modules } from "./island.ts";

declare global {
  interface DocumentEventMap {
    "pagewire:island-edited": CustomEvent<[url: string, module: Record<string, unknown>]>;
  }
}

const islands = new Map<Element, Island>();

function sweep(): void {
  placeAll();
  for (const [element, island] of islands) {
    if (element.isConnected) continue;
    islands.delete(element);
    island.end();
  }
  for (const element of document.querySelectorAll("pw-island")) {
    const island = islands.get(element) ?? new Island(element);
    islands.set(element, island);
    island.update();
  }
  settleCalls();
}

function placeAll(away?: boolean): void {
  for (const { contents } of islands.values()) contents.place(away);
}

let focused: Field | undefined;

document.addEventListener("pagewire:reconcile", () => {
  focused = focusedElement();
  placeAll(true);
});
document.addEventListener("pagewire:reconciled", () => {
  placeAll();
  restoreFocus(focused);
});
for (const name of ["patch", "connect"]) document.addEventListener(`pagewire:${name}`, sweep);
document.addEventListener("pagewire:drop", (event) => noteDrop(event.detail.reason));
document.addEventListener("pagewire:island-edited", (event) => {
  const [url, module] = event.detail;
  modules.set(url, Promise.resolve(module));
  for (const island of islands.values()) island.takeEdited(url, module);
});

// A test waits for React, which also outlives its page.
document.addEventListener("pagewire:probe", (event) => {
  if ([...islands.values()].some((island) => !island.isReady)) event.preventDefault();
});
document.addEventListener("pagewire:unload", () => {
  for (const island of islands.values()) island.end();
  islands.clear();
});

// A library may put a portal's container into the page, or take it out, with no word to React.
new MutationObserver(() => placeAll()).observe(document.body, { childList: true, subtree: true });

// Where libraries look for the nonce of the styles that they add.
Object.assign(self, { __webpack_nonce__: document.querySelector<HTMLScriptElement>(WITH_NONCE)?.nonce });

defineChunk("islands", takeResult);
sweep();
