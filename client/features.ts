import { link } from "./connection.ts";

type Feature = { default(...args: never[]): unknown };

/** What most pages never need. Each is a chunk, loaded on first use, which imports nothing but the main script. */
const chunks: Record<string, () => Promise<Feature>> = {
  bridge: () => import("./features/bridge.ts"),
  commands: () => import("./features/commands.ts"),
  dialog: () => import("./features/dialog.ts"),
  distant: () => import("./features/distant.ts"),
  head: () => import("./features/head.ts"),
  merge: () => import("./features/merge.ts"),
  navigation: () => import("./features/navigation.ts"),
  oversize: () => import("./features/oversize.ts"),
  polling: () => import("./features/polling.ts"),
  rebase: () => import("./features/rebase.ts"),
  reconcile: () => import("./features/reconcile.ts"),
  reload: () => import("./features/reload.ts"),
  session: () => import("./features/session.ts"),
  uploads: () => import("./features/uploads.ts"),
  visible: () => import("./features/visible.ts"),
  widgets: () => import("./features/widgets.ts"),
};

const loaded: Record<string, Feature> = {};

/** Calls share one import, since Chromium settles several imports of one module in any order. */
const loading: Record<string, Promise<Feature> | undefined> = {};

/** A browser remembers that an import failed, so a second try needs another URL. */
function importChunk(path: string, afresh?: boolean): Promise<Feature> {
  return import(/* @vite-ignore */ `${path}.js${afresh ? `?${Date.now()}` : ""}`);
}

/** Runs a feature. With no arguments it is only loaded. */
export async function feature(name: string, ...args: unknown[]): Promise<unknown> {
  if (!loaded[name]) {
    loading[name] ??= importChunk(`./${name}`).catch(() => importChunk(`./${name}`, true));
    const chunk = await loading[name].catch(() => {
      loading[name] = undefined;
      return args.length && reload();
    });
    if (chunk) loaded[name] ??= chunk;
  }
  return args.length && loaded[name]?.default(...(args as never[]));
}

/** Loads the page again with its state and fields. The code for it comes from the server as it is now, not as it was. */
export function reload(): undefined {
  importChunk("../reload", true).then(
    (chunk) => chunk.default(...(["save", link.checkpoint] as never[])),
    () => setTimeout(reload, 2000),
  );
}
