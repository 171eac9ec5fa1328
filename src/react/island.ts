import { isOfReact } from "../../runtime/elements/foreign.ts";
import { type Child, fixed, type Props, VNode } from "../../runtime/elements/node.ts";
import { addHook, currentComponent, nextHook } from "../../runtime/hooks/call-component.ts";
import { jsx } from "../../runtime/jsx-runtime.ts";
import { alwaysRendering } from "../../runtime/memo/memo.ts";
import { pin } from "../../runtime/memo/stand-in.ts";
import type { IslandCode } from "../../runtime/protocol.ts";
import type { MountedComponent } from "../../runtime/tree/nodes.ts";
import { headTag } from "../head/tags.ts";
import { isByPlace, rowOf } from "../live/subjects/rows.ts";
import { useChunk } from "../live/view/chunks.ts";
import { View } from "../live/view/view.ts";
import { isRecord } from "../values/known-parts.ts";
import { listenerFor, tagOf } from "./calls.ts";
import { ISLAND, type IslandHook } from "./island-html.ts";
import { type IslandFile, islands, Packed } from "./props.ts";

/** The name of the module that gives React to the browser. */
export const REACT_MODULE = "virtual:pagewire-react";

/** The files of one view's islands, which stay in the head: other islands of the page are likely to follow. */
class Assets {
  private readonly view: View;
  private readonly linked = new Set<string>();

  constructor(view: View) {
    this.view = view;
  }

  urlOf(name: string, hasOwnStyles: boolean): string {
    const { base, widgets } = this.view.site.manifest;
    const built = widgets?.[name];
    const url = built?.url ?? base + (name === REACT_MODULE ? `@id/${name}` : name);
    if (this.linked.has(name)) return url;
    this.linked.add(name);
    const scripts = built && this.view.page.mode !== "static" ? [url, ...(built.imports ?? [])] : [];
    this.view.head.set({ depth: -1 }, [
      ...scripts.map((href) => headTag("link", { rel: "modulepreload", href })),
      ...((hasOwnStyles && built?.styles) || []).map((href) => headTag("link", { rel: "stylesheet", href })),
    ]);
    return url;
  }
}

function codeOf(files: Iterable<IslandFile>, view: View): IslandCode {
  const assets = view.feature(Assets);
  // The styles of a module that the server imports are among its page's.
  const own = Array.from(files, ({ name, exports }) => [name, assets.urlOf(name, !exports)]);
  return Object.fromEntries([["", assets.urlOf(REACT_MODULE, false)], ...own]);
}

/** In a row that goes by its place, React's state is that of the record which the closures name, and so it is keyed by that. */
function packProps(props: Props, island: MountedComponent): Packed {
  const pack = (own: Props): Packed =>
    new Packed(own, `In <${island.type.name}>, props`, (call) => tagOf(call, island));
  const packed = pack(props);
  const row = rowOf(island);
  const key = row && isByPlace(row) && /~\w+$/m.exec([...packed.calls.keys()].join("\n"))?.[0];
  return key ? pack({ ...props, key }) : packed;
}

function useIsland(own: (props: Props) => Child, props: Props): Child {
  const component = currentComponent("An island");
  const { host } = component.tree;
  const { file, name } = islands.get(own) as { file: IslandFile; name: string };
  const hook = nextHook<IslandHook>("island") ?? addHook<IslandHook>({ kind: "island", order: [], files: new Set() });
  useChunk("islands");
  const packed = packProps(props, component);
  // Its closures are named after the records that they are about now.
  if (packed.calls.size) pin(component);
  packed.files.add(file);
  hook.files = packed.files;
  const parts = new Map<string, VNode>();
  for (const [key, children] of packed.slots)
    parts.set(key, jsx("pw-content", { name: key, style: "display:contents", children }, key));
  for (const [key, closure] of packed.calls) {
    parts.set(
      `${key}()`,
      jsx("pw-call", { name: key, "on:pagewire-call": listenerFor(closure, key, component) }, `${key}()`),
    );
  }
  // The browser has them all over the page. So the list is only added to at its end, and has one item that stays.
  hook.order = [...new Set([...hook.order, ...parts.keys()])].filter((key) => parts.has(key));
  const items = fixed(["", ...hook.order.map((key) => parts.get(key))]);
  const code = host instanceof View ? JSON.stringify(codeOf(packed.files, host)) : undefined;
  return new VNode(ISLAND, [`${file.name}#${name}`, packed.text, code, items], undefined);
}

/** What stands on the server for an export of a `*.client.tsx` file. One that is no component stays as it is. */
export function island(file: IslandFile, name: string, value: unknown): unknown {
  const word = name.split(".").at(-1) as string;
  if (!/^(?:[A-Z]|default$)/.test(word)) return value;
  const isComponent = !file.exports || typeof value === "function" || isOfReact(value);
  const isNamespace = !isComponent && (isRecord(value) || Reflect.get(Object(value), Symbol.toStringTag) === "Module");
  if (!isComponent && !isNamespace) return value;
  const members = Object.entries(value ?? {})
    .filter(([key, member]) => /^[A-Z]/.test(key) && member !== value && name.split(".").length < 3)
    .map(([key, member]) => [key, island(file, `${name}.${key}`, member)]);
  if (isNamespace) return members.length ? { ...(value as object), ...Object.fromEntries(members) } : value;
  // It tells by its closures whether they are about another record.
  const Island = alwaysRendering((props: Props): Child => useIsland(Island, props));
  const ownName = name === "default" ? /([^/]*)\.client\./.exec(file.name)?.[1] : name;
  islands.set(Island, { file, name });
  return Object.assign(Object.defineProperty(Island, "name", { value: ownName }), Object.fromEntries(members));
}
