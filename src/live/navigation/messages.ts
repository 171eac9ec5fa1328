import { Run } from "../view/run.ts";
import type { View } from "../view/view.ts";
import { isPath, ProtocolError } from "../wire/frames.ts";
import { navigate } from "./navigation.ts";
import { Navigation } from "./navigation-state.ts";

/** The browser asks to go somewhere. */
export function onNavigate(view: View, data: unknown): Promise<void> | void {
  const [path, mode, keepScroll, number] = Array.isArray(data) ? data : [];
  const valid = isPath(path) && ["push", "replace", "pop"].includes(mode) && Number.isSafeInteger(number);
  if (!valid) throw new ProtocolError("Malformed frame: a navigation of unknown shape");
  // What the user typed just before may have turned a guard on.
  if (view.peekFeature(Navigation)?.hasToAsk?.(Run.current(view)?.seen ?? Infinity))
    return view.call("leave-guard", [path, mode, keepScroll, number]);
  // Joined as text, so that a path such as "//host" stays a path.
  return navigate(view, view.page.url.origin + path, { mode, keepScroll: keepScroll === true, number });
}

/** A script has changed the address. */
export function onAddress(view: View, path: unknown): void {
  const url = isPath(path) && URL.parse(view.page.url.origin + path);
  if (!url || url.pathname !== view.page.url.pathname) return;
  const state = view.feature(Navigation);
  // Each event repeats it until a navigation shows, which may have built on it already.
  if (!(state.moving && state.toldQuery === url.search)) state.scriptsQuery = state.toldQuery = url.search;
}
