import { SPREAD_NAME } from "../../runtime/protocol.ts";
import { sendMessage } from "../connection/delivery.ts";
import { outbox } from "../connection/outbox.ts";
import { namedHole } from "../dom/holes.ts";
import { runChunk } from "../load-chunk.ts";
import { clientUrl, currentUrl, emit, navigation } from "../page.ts";
import { sendDelayed } from "./pacing.ts";

export function navigate(url: string, mode: "push" | "replace" | "pop", keepScroll?: boolean): void {
  if (!emit("navigate-start", { url })) return;
  document.documentElement.dataset.navigating = "";
  sendDelayed();
  sendMessage("navigate", [url, mode, !!keepScroll, ++navigation.latest]);
  runChunk("navigation", "follow");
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
  // An event that is on its way may change an address which the server has rendered.
  const waits = outbox.size && (namedHole(link, "href") ?? namedHole(link, SPREAD_NAME));
  if (!waits && isForBrowser(link, address)) return;
  event.preventDefault();
  if (waits) return void runChunk("navigation", "hold", link, href);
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
