import { sendMessage } from "../connection/delivery.ts";
import { outbox } from "../connection/outbox.ts";
import { runChunk } from "../load-chunk.ts";
import { clientUrl, currentUrl } from "../page.ts";
import { sendDelayed } from "./pacing.ts";

export const navigation = {
  /** The number of the newest navigation asked for. An answer to an older one adds no history. */
  latest: 0,
  /** The path and query that the page on screen has. */
  shown: currentUrl(),
};

export function navigate(url: string, mode: "push" | "replace" | "pop", keepScroll?: boolean): void {
  runChunk("navigation");
  sendDelayed();
  sendMessage("navigate", [url, mode, !!keepScroll, ++navigation.latest]);
}

export function followLink(event: MouseEvent): void {
  // Not `closest`, which a form's field of that name would shadow. This also finds links in a shadow tree.
  const anchor = event.composedPath().find((node) => node instanceof HTMLAnchorElement && node.href);
  if (!(anchor instanceof HTMLAnchorElement) || event.defaultPrevented) return;
  if (isModified(event) || isForBrowser(anchor)) return;
  event.preventDefault();
  const url = anchor.pathname + anchor.search;
  const replaces = url === currentUrl() || anchor.hasAttribute("data-replace");
  navigate(url + anchor.hash, replaces ? "replace" : "push", anchor.hasAttribute("data-keep-scroll"));
}

function isModified({ button, altKey, ctrlKey, metaKey, shiftKey }: MouseEvent): boolean {
  return !!button || altKey || ctrlKey || metaKey || shiftKey;
}

function isForBrowser(anchor: HTMLAnchorElement): boolean {
  const { href, pathname, search, target } = anchor;
  const opensElsewhere = !!target && target !== "_self";
  const optsOut = anchor.matches("[download],[data-reload],[data-reload] *,[rel~=external]");
  const leavesApp = !`${href.split(/[?#]/)[0]}/`.startsWith(new URL("../..", clientUrl).href);
  const onlyScrolls = pathname + search === currentUrl() && href.includes("#");
  // A page load would lose the events that wait, so then the link waits behind them.
  const isOffline = document.documentElement.dataset.pagewire === "disconnected" && !outbox.size;
  return opensElsewhere || optsOut || leavesApp || onlyScrolls || isOffline;
}

export function watchLinks(): void {
  addEventListener("click", followLink);
  addEventListener("popstate", () => {
    // Between two hashes of one page there is nothing to fetch, unless another page is on its way.
    if (navigation.latest || currentUrl() !== navigation.shown) runChunk("navigation", "pop");
  });
}
