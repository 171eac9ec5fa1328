import { asHandle } from "../../runtime/elements/closure.ts";
import { currentComponent } from "../../runtime/hooks/call-component.ts";
import { checkLength, navigate } from "../live/navigation/navigation.ts";
import { hasLeft, Navigation } from "../live/navigation/navigation-state.ts";
import { Run } from "../live/view/run.ts";
import { currentView } from "../live/view/view.ts";
import type { NavigateOptions } from "./use-view.ts";
import { useView } from "./use-view.ts";

/**
 * One parameter of the query as state. Setting it shows at once, changes the address, and runs `load` again. By default
 * it replaces the history entry and keeps the scroll position. The fallback value is left out of the URL.
 *
 * @example
 * const [query, setQuery] = useSearchParam("q");
 * return <input value={query} onInput={(event) => setQuery(event.value)} />;
 */
export function useSearchParam(
  name: string,
  fallback = "",
): [value: string, set: (value: string, options?: NavigateOptions) => Promise<void>] {
  const handle = useView();
  const view = currentView("useSearchParam");
  const component = currentComponent("useSearchParam");
  const { pathname } = view.page.url;
  function set(value: string, options?: NavigateOptions): Promise<void> {
    // A slow handler of a page that was left must not write into the query of the next.
    const isGone = component.disposed && view.page.url.pathname !== pathname;
    if (isGone || hasLeft(view, Run.current(view))) return Promise.resolve();
    const url = new URL(view.page.url);
    url.search = view.feature(Navigation).scriptsQuery ?? url.search;
    if (value === fallback) url.searchParams.delete(name);
    else url.searchParams.set(name, value);
    checkLength(view, url);
    view.feature(Navigation).ahead.set(name, value);
    if (view.next.event) view.handlers.noteWrite(name, view.page.url.searchParams.get(name) ?? fallback, value);
    view.show({ ...view.page, url });
    const { replace = true, keepScroll = true } = options ?? {};
    return navigate(view, url.href, { mode: replace ? "replace" : "push", keepScroll, keepHash: true });
  }
  return [handle.url.searchParams.get(name) ?? fallback, asHandle(set)];
}
