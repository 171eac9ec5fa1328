import { ControlFlow, Refusal } from "../../runtime/control-flow.ts";
import { type Child, type Component, VNode } from "../../runtime/elements/node.ts";
import { jsx, jsxs } from "../../runtime/jsx-runtime.ts";
import { errorFields } from "../foundation/error-fields.ts";
import { shareStructure } from "../values/structural-sharing.ts";
import type { ErrorProps, PageFile, Params, RouteModule } from "./types.ts";
import type { Locals } from "./work/locals.ts";
import type { Scope } from "./work/work.ts";

/** A layout or the page itself, with what its `load` returned. */
export interface Layer {
  readonly file: PageFile;
  readonly data: unknown;
  /** Its parameters' values. With others it is another page, which shares no state and no late events with this one. */
  readonly key: string | undefined;
}

/** All that a view needs to show a URL. It holds nothing of the request, which would keep the socket in memory. */
export interface Page {
  readonly url: URL;
  /** Such as `/orders/[id]`. */
  readonly route: string;
  readonly params: Params;
  readonly locals: Locals;
  /** The layouts from the outside in, then the page, unless there is an error. */
  readonly layers: Layer[];
  readonly mode: NonNullable<RouteModule["mode"]>;
  /** The nearest `_error.tsx`, and how many of the layers wrap it. */
  readonly errorFile: PageFile | undefined;
  readonly errorDepth: number;
  /** `detail` is the stack, in development. */
  readonly error?: ErrorProps & { detail?: string; isRefusal?: boolean };
  /** When it was asked for, by `performance.now()`. */
  readonly requestedAt: number;
  /** What it has been loaded in. */
  readonly scope: Scope | undefined;
}

/** The error page in place of `page`. If that is one already and has failed too, the built-in one with no layouts. */
export function errorPage(page: Page, error: unknown, dev: boolean): Page {
  const expected = error instanceof ControlFlow;
  const shown = {
    status: expected ? error.status : 500,
    message: expected ? error.message : "Internal Server Error",
    detail: dev && !expected ? String(errorFields(error).stack ?? error) : undefined,
    isRefusal: error instanceof Refusal,
  };
  if (!page.error) return { ...page, layers: page.layers.slice(0, page.errorDepth), error: shown };
  return {
    ...page,
    layers: [],
    errorFile: undefined,
    error: { ...page.error, detail: page.error.detail ?? shown.detail },
  };
}

/** A page whose data has the objects of the last wherever they are equal, so that what shows them can be skipped. */
export function withKnownParts(page: Page, last: Page): Page {
  const layers = page.layers.map((layer, index) => {
    const old = last.layers[index];
    return old?.file === layer.file && old.key === layer.key
      ? { ...layer, data: shareStructure(old.data, layer.data) }
      : layer;
  });
  return { ...page, layers };
}

export function pageNode({ layers, params, url, error, errorFile }: Page): Child {
  let node: Child;
  if (error) {
    const props = { status: error.status, message: error.message };
    node = jsx((errorFile?.module?.default as Component<never> | undefined) ?? DefaultError, props);
    if (error.detail)
      node = jsxs(ErrorWithDetail, { children: [node, jsx("pre", { ...DETAIL, children: error.detail })] });
  }
  for (let index = layers.length - 1; index >= 0; index--) {
    const { file, data, key } = layers[index];
    const component = file.module?.default as Component<never>;
    // Two routes may have one component, and are two pages all the same.
    if (node === undefined) node = new VNode(component, { data, params, url }, url.pathname);
    else node = new VNode(component, { data, params, url, children: node }, key);
  }
  return node;
}

export function stylesOf({ layers, error, errorFile }: Page): string[] {
  return [...layers.flatMap(({ file }) => file.styles()), ...((error && errorFile?.styles()) || [])];
}

const DETAIL = { style: "margin:2rem;padding:1rem;overflow:auto;background:#2b1215;color:#ffd7d7;font-size:13px" };

function ErrorWithDetail({ children }: { children: Child }): Child {
  return children;
}

function DefaultError({ status, message }: ErrorProps): Child {
  const children = [jsx("h1", { children: status }), jsx("p", { children: message })];
  return jsxs("section", { style: "margin:2rem;font-family:system-ui,sans-serif", children });
}
