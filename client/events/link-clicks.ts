import { sendMessage } from "../connection/delivery.ts";
import { outbox } from "../connection/outbox.ts";
import { runChunk } from "../load-chunk.ts";
import { clientUrl, currentUrl, navigation } from "../page.ts";
import { sendDelayed } from "./pacing.ts";

export function navigate(url: string, mode: "push" | "replace" | "pop", keepScroll?: boolean): void {
  runChunk("navigation");
  sendDelayed();
  sendMessage("navigate", [url, mode, !!keepScroll, ++navigation.latest]);
}

/** A link, or what takes a click for itself inside one. */
const CLICKABLE = ":is(a,area)[href],[type=checkbox],[type=radio],[type=submit],label,summary";

export function followLink(event: MouseEvent): void {
  // The path also has the links of a shadow tree.
  const link = (event.composedPath() as HTMLElement[]).find(
    (node) => node instanceof Element && node.matches(CLICKABLE),
  );
  const href = link?.getAttribute("href");
  if (!link || href == null || event.defaultPrevented || isModified(event)) return;
  // SVG's links have no parts of an address.
  const address = Object.assign(document.createElement("a"), { href });
  if (isForBrowser(link, address)) return;
  event.preventDefault();
  const url = address.pathname + address.search;
  const replaces = url === currentUrl() || link.hasAttribute("data-replace");
  navigate(url + address.hash, replaces ? "replace" : "push", link.hasAttribute("data-keep-scroll"));
}

function isModified({ button, altKey, ctrlKey, metaKey, shiftKey }: MouseEvent): boolean {
  return !!button || altKey || ctrlKey || metaKey || shiftKey;
}

function isForBrowser(link: HTMLElement, { href, pathname, search }: HTMLAnchorElement): boolean {
  const target = link.getAttribute("target") ?? document.querySelector("base[target]")?.getAttribute("target");
  const opensElsewhere = !!target && target !== "_self";
  const optsOut =
    link.isContentEditable || link.matches("[download],[ping],[data-reload],[data-reload] *,[rel~=external]");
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
