import { sendDelayed } from "./events.ts";
import { feature } from "./features.ts";
import { sendMessage } from "./outbox.ts";
import { clientUrl, currentUrl } from "./page.ts";

export const navigation = {
  /** The number of the newest navigation asked for. An answer to an older one adds no history. */
  latest: 0,
  /** The path and query that the page on screen has. */
  shown: currentUrl(),
};

export function navigate(url: string, mode: "push" | "replace" | "pop", keepScroll?: boolean): void {
  feature("navigation");
  sendDelayed();
  sendMessage("navigate", [url, mode, !!keepScroll, ++navigation.latest]);
}

export function followLink(event: MouseEvent): void {
  // Not `closest`, which a form's field of that name would shadow. This also finds links in a shadow tree.
  const anchor = event.composedPath().find((node) => node instanceof HTMLAnchorElement && node.href);
  if (!(anchor instanceof HTMLAnchorElement) || event.defaultPrevented) return;
  const { href, hash, pathname, search, target } = anchor;
  const same = pathname + search === currentUrl();
  const forBrowser =
    event.button ||
    event.altKey ||
    event.ctrlKey ||
    event.metaKey ||
    event.shiftKey ||
    (target && target !== "_self") ||
    anchor.matches("[download],[data-reload],[data-reload] *,[rel~=external]") ||
    !`${href.split(/[?#]/)[0]}/`.startsWith(new URL("../..", clientUrl).href) ||
    (same && href.includes("#")) ||
    document.documentElement.dataset.pagewire === "disconnected";
  if (forBrowser) return;
  event.preventDefault();
  const replaces = same || anchor.hasAttribute("data-replace");
  navigate(pathname + search + hash, replaces ? "replace" : "push", anchor.hasAttribute("data-keep-scroll"));
}

export function watchLinks(): void {
  addEventListener("click", followLink);
  addEventListener("popstate", () => {
    // Between two hashes of one page there is nothing to fetch, unless another page is on its way.
    if (navigation.latest || currentUrl() !== navigation.shown) feature("navigation", "pop");
  });
}
