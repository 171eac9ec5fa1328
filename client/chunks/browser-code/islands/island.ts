import { parse } from "devalue";
import type { ReactNode } from "react";
import type * as ReactDom from "react-dom/client";
import type { IslandCode, IslandParts } from "../../../../runtime/protocol.ts";
import { expected } from "../../../dom/nodes.ts";
import { caller, isCalling } from "./calls.ts";
import { Contents } from "./contents.ts";
import { withSameParts } from "./same-parts.ts";
import { createShell, type React, type Shell } from "./shell.ts";

type Module = Record<string, unknown>;
type Runtime = Pick<typeof ReactDom, "createRoot" | "hydrateRoot"> & { React: React };

export const modules = new Map<string, Promise<Module>>();
const failed = new Set<string>();
const shells = new WeakMap<React, Shell>();

function load(url: string): Promise<Module> {
  // A browser remembers that an import failed, so a second try needs another URL.
  const loading = modules.get(url) ?? import(/* @vite-ignore */ failed.delete(url) ? `${url}?${Date.now()}` : url);
  loading.catch(() => modules.delete(url) && failed.add(url));
  modules.set(url, loading);
  return loading;
}

/** One React root, which follows the attributes of its element. */
export class Island {
  readonly contents: Contents;
  private readonly element: Element;
  private readonly container: Element;
  /** What the first HTML was rendered with. */
  private hydrating: string | undefined;
  /** The code that it runs. After a deploy that stays as it is, and so does its state, for as long as it does not fail. */
  private urls: IslandCode = {};
  private loaded: Record<string, Module> = {};
  private root: ReactDom.Root | undefined;
  private show: ((content: ReactNode) => void) | undefined;
  private shownText: string | undefined;
  private props: unknown;
  private parts = new Map<string, unknown>();
  private isLoading = false;

  constructor(element: Element) {
    this.element = element;
    this.container = expected(element.firstElementChild);
    this.contents = new Contents(element);
    this.container.setAttribute("data-unmanaged", "");
    if (this.container.hasAttribute("data-prefix")) this.hydrating = this.text;
  }

  get isReady(): boolean {
    return !!this.show;
  }

  private attribute(name: string): string {
    return this.element.getAttribute(name) ?? "";
  }

  private get text(): string {
    return this.attribute("data-props");
  }

  private get code(): IslandCode {
    return JSON.parse(this.attribute("data-code"));
  }

  update(): void {
    this.contents.place();
    if (this.isLoading || this.shownText === this.text) return;
    const missing = Object.entries(this.code).filter(([name]) => !this.loaded[name]);
    if (missing.length) this.loadAll(missing).catch(reportError);
    else if (!this.root) this.mount();
    else if (this.show) {
      const { show } = this;
      const content = this.contentOf(this.text);
      // A call's props then show together with the end of its action, as `useOptimistic` needs.
      if (isCalling(this.contents.store)) this.runtime.React.startTransition(() => show(content));
      else show(content);
    }
  }

  private async loadAll(missing: [name: string, url: string][]): Promise<void> {
    this.isLoading = true;
    try {
      const all = await Promise.all(missing.map(([, url]) => load(url)));
      missing.forEach(([name, url], index) => {
        this.loaded[name] = all[index];
        this.urls[name] = url;
      });
    } finally {
      this.isLoading = false;
    }
    if (this.element.isConnected) this.update();
  }

  /** In development. */
  takeEdited(url: string, module: Module): void {
    for (const name in this.urls) if (this.urls[name] === url) this.loaded[name] = module;
  }

  private get runtime(): Runtime {
    return this.loaded[""] as unknown as Runtime;
  }

  private get shell(): Shell {
    const { React } = this.runtime;
    const shell = shells.get(React) ?? createShell(React);
    shells.set(React, shell);
    return shell;
  }

  private contentOf(text: string): ReactNode {
    const { createElement } = this.runtime.React;
    const { contents, parts: old } = this;
    const parts = new Map<string, unknown>();
    const kept = (key: string, create: () => unknown): unknown =>
      parts.set(key, parts.get(key) ?? old.get(key) ?? create()).get(key);
    const Component = ([module, path]: IslandParts["Component"]): unknown =>
      path.split(".").reduce((holder: unknown, key) => Object(holder)[key], this.loaded[module]);
    const props = parse(text, {
      Component,
      Slot: (key: string) =>
        kept(key, () => createElement(this.shell.Slot, { key, pwName: key, pwContents: contents })),
      Call: ([name, version]: IslandParts["Call"]) =>
        kept(`${name}(${version})`, () => caller(contents.store, name, version)),
      Element: ([type, own, key]: IslandParts["Element"]) => this.shell.elementOf(type, { ...own, key }),
    });
    this.parts = parts;
    this.props = withSameParts(this.props, props);
    this.shownText = text;
    const name = this.attribute("name");
    const [module, path] = name.split(/#(?=[^#]*$)/);
    return this.shell.elementOf(Component([module, path]), Object(this.props));
  }

  private mount(): void {
    const { container, contents, hydrating } = this;
    const { React, createRoot, hydrateRoot } = this.runtime;
    const onReady = (show: Island["show"]): void => {
      this.show = show;
      queueMicrotask(() => this.update());
    };
    const content = this.contentOf(hydrating ?? this.text);
    const tree = React.createElement(this.shell.Root, {
      content,
      contents,
      onReady,
      onFail: () => this.renewIfOutdated(),
    });
    const onCaughtError = (error: unknown, { errorBoundary }: { errorBoundary?: { props: object } }): void =>
      errorBoundary && "onFail" in errorBoundary.props ? reportError(error) : console.error(error);
    const options = { onCaughtError };
    this.hydrating = undefined;
    if (hydrating)
      this.root = hydrateRoot(container, tree, {
        ...options,
        identifierPrefix: container.getAttribute("data-prefix") ?? "",
      });
    else {
      this.root = createRoot(container, options);
      this.root.render(tree);
    }
  }

  private renewIfOutdated(): void {
    if (Object.entries(this.code).every(([name, url]) => (this.urls[name] ?? url) === url)) return;
    queueMicrotask(() => {
      this.end();
      this.update();
    });
  }

  end(): void {
    this.root?.unmount();
    this.root = this.show = this.shownText = undefined;
    this.loaded = {};
    this.urls = {};
    this.parts.clear();
  }
}
