import { addHook, currentComponent, type Hook, nextHook } from "../../runtime/instance.ts";
import { type Commands, commandsOf } from "../bridge/commands.ts";
import { toJson } from "../bridge/json.ts";
import { type ExecuteJsOptions, executeJs } from "../bridge/scripts.ts";
import { currentView } from "../live/current-view.ts";
import { navigate, refresh } from "../live/navigation.ts";
import type { View } from "../live/view.ts";
import type { Locals, Params } from "../routing/types.ts";
import type { Session } from "../session/session.ts";

interface NavigateOptions {
  /** Replace the current history entry rather than add one. */
  replace?: boolean;
  /** Stay where the page is scrolled to. */
  keepScroll?: boolean;
}

/** The page in this tab. It is the same object in every render, and its fields are always current. */
export interface ViewHandle {
  readonly url: URL;
  readonly params: Params;
  readonly locals: Locals;
  readonly session: Session;
  /** Goes to another URL, through its middleware and `load`. Resolves when it shows. */
  navigate(to: string | URL, options?: NavigateOptions): Promise<void>;
  /** Runs middleware and `load` again, and keeps all state. */
  refresh(): Promise<void>;
  /** Puts the elements that match a selector back to what the server rendered, whatever scripts or the user did. */
  redraw(selector: string): void;
  /**
   * Runs `code` in the browser as the body of an async function, after the changes made so far show there. Resolves to
   * what it returns, by way of JSON. Rejects with an error named `ScriptError`, `TimeoutError` or `DisconnectedError`.
   */
  executeJs<Result = unknown>(code: string, options?: ExecuteJsOptions): Promise<Result>;
  /** Runs commands such as `js.focus("#name")`, after the changes made so far show. */
  run(commands: Commands): void;
  /** Sends JSON to the browser code's `onMessage(name, …)` handlers. */
  send(name: string, data?: unknown): void;
}

function createHandle(view: View): ViewHandle {
  return {
    get url() {
      return view.page.url;
    },
    get params() {
      return view.page.params;
    },
    get locals() {
      return view.page.locals;
    },
    session: view.session,
    navigate: (to, { replace, keepScroll } = {}) =>
      navigate(view, String(to), { mode: replace ? "replace" : "push", keepScroll }),
    refresh: () => refresh(view),
    redraw: (selector) => view.call("reconcile", selector),
    executeJs: (code, options) => executeJs(view, code, options) as Promise<never>,
    run: (commands) => view.call("commands", commandsOf(commands)),
    send: (name, data) => view.call("bridge", "receive", String(name), toJson(data)),
  };
}

class Handle {
  readonly value: ViewHandle;

  constructor(view: View) {
    this.value = createHandle(view);
  }
}

/**
 * The page's URL, locals and session, and ways to move on. The component renders again when they change.
 *
 * @example
 * const view = useView();
 * return <button onClick={() => view.navigate("/inbox")}>Inbox</button>;
 */
export function useView(): ViewHandle {
  const view = currentView("useView");
  if (!nextHook<Hook>("useView")) {
    const own = currentComponent("useView");
    const watcher = own.tree.renderedBy ?? own;
    view.watchers ??= new Set();
    view.watchers.add(watcher);
    addHook<Hook>({
      kind: "useView",
      dispose: () => (watcher === own || watcher.disposed) && view.watchers?.delete(watcher),
    });
  }
  return view.feature(Handle).value;
}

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
    if (component.disposed && view.page.url.pathname !== pathname) return Promise.resolve();
    const url = new URL(view.page.url);
    if (value === fallback) url.searchParams.delete(name);
    else url.searchParams.set(name, value);
    view.show({ ...view.page, url });
    return handle.navigate(url, { replace: true, keepScroll: true, ...options });
  }
  return [handle.url.searchParams.get(name) ?? fallback, set];
}
