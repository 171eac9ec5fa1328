import { parse } from "devalue";
import { template } from "../../runtime/elements/template.ts";
import type { HtmlBuffer } from "../../runtime/html/buffer.ts";
import { attributeHtml } from "../../runtime/html/template-program.ts";
import { type HtmlOptions, writeItem } from "../../runtime/html/write-html.ts";
import { type IslandParts, MARKER } from "../../runtime/protocol.ts";
import type { Hook } from "../../runtime/tree/hook-types.ts";
import type { MountedComponent, MountedElement, MountedList } from "../../runtime/tree/nodes.ts";
import { randomId } from "../foundation/random-id.ts";
import type { Versions } from "./calls.ts";
import type { IslandFile } from "./props.ts";

export interface IslandHook extends Hook {
  /** The keys of its contents and calls. */
  order: string[];
  /** Its own, and those of the islands in its props. */
  files: Set<IslandFile>;
  readonly versions: Versions;
  /** In a row that is keyed by its index: the versions of its closures, and the key that React knows it by. */
  closures?: string;
  key?: string;
}

const CONTENTS = "display:contents";

/** By which React keeps the submits that come before it has hydrated a form. */
const FORM_SCRIPT = /<script(?: id="[^"]*")?>(?=addEventListener\("submit")/;

/** React owns the root. The store has the elements for the closures, and the server's content that React shows nowhere. */
export const ISLAND = template([
  "pw-island",
  { name: null, "data-props": null, "data-code": null, style: CONTENTS },
  ["pw-root", { "data-unmanaged": "", style: CONTENTS }],
  ["pw-store", { hidden: "" }, 0],
]);

/** React's HTML, split around the indexes of the contents that it has a place for. */
function renderWithReact({ files, order }: IslandHook, name: string, props: string, prefix: string): string[] {
  const byName = new Map(Array.from(files, (file) => [file.name, file]));
  const [fileName, exportName] = name.split(/#(?=[^#]*$)/);
  const { React, renderToString } = byName.get(fileName) ?? {};
  if (!React || !renderToString || [...files].some(({ exports }) => !exports)) return [];
  const separator = randomId();
  function Slot({
    pwName,
    children,
    style,
    ...others
  }: {
    pwName: string;
    children?: unknown;
    style?: object;
  }): unknown {
    const own = { display: Object.keys(others).length ? "inline-block" : "contents", ...style };
    const __html = `${separator}${order.indexOf(pwName) + 1}${separator}`;
    return React?.createElement("pw-slot", { ...others, style: own, dangerouslySetInnerHTML: { __html } });
  }
  const Component = ([module, path]: IslandParts["Component"]): unknown =>
    path
      .split(".")
      .reduce((parent: unknown, key) => (parent as Record<string, unknown>)[key], byName.get(module)?.exports);
  const revivers = {
    Component,
    Slot: (key: string) => React.createElement(Slot, { pwName: key, key }),
    Call: () => async () => undefined,
    Element: ([type, own, key]: IslandParts["Element"]) => React.createElement(type, { ...own, key }),
  };
  const element = React.createElement(Component([fileName, exportName]), parse(props, revivers));
  return renderToString(element, { identifierPrefix: prefix }).split(separator);
}

function writeIsland(
  element: MountedElement,
  options: HtmlOptions,
  out: HtmlBuffer,
  key: number | null | undefined,
): void {
  const component = element.parent as MountedComponent;
  const [name, props, code] = element.values as string[];
  const list = element.childAt(3) as MountedList;
  const prefix = `i${component.tree.nextElementId()}`;
  let pieces: string[] = [];
  try {
    pieces = renderWithReact(component.hooks?.[0] as IslandHook, name, props, prefix);
  } catch (cause) {
    const advice =
      "so only the browser renders it. If it needs `window`, add `export const ssr = false` to its file. " +
      "If it needs another island's context, write it in that island with no tag of the server between them.";
    component.tree.host.report(
      new Error(`An island has failed on the server, ${advice} ${cause}`, { cause }),
      "render",
      component,
    );
  }
  if (options.live) {
    list.holeId = options.live.tree.number(element) + 3;
    const attributes =
      attributeHtml("name", name) + attributeHtml("data-props", props) + attributeHtml("data-code", code);
    out.raw(`<pw-island${attributes} style="${CONTENTS}"`);
    const { markers } = options.live;
    markers.write(markers.empty.plus('{"^":4,"name":0,"data-props":0,"data-code":0}'), key, out);
    // Not yet unmanaged, since the client has to find the contents in it.
    out.raw(`><pw-root style="${CONTENTS}"${pieces.length ? ` data-prefix="${prefix}"` : ""}>`);
  }
  const left = new Set(list.items.keys());
  pieces.forEach((piece, at) => {
    if (at % 2 === 0) out.raw(piece.replace(FORM_SCRIPT, `<script${attributeHtml("nonce", options.nonce || null)}>`));
    else if (left.delete(Number(piece))) writeItem(list, Number(piece), options, out);
  });
  if (!options.live) return;
  out.raw(`</pw-root><pw-store hidden ${MARKER}>`);
  for (const index of left) writeItem(list, index, options, out);
  out.raw("</pw-store></pw-island>");
}

ISLAND.notes.writeHtml = writeIsland;
