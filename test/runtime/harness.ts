import { join } from "node:path";
import { Window } from "happy-dom";
import { build, transformWithOxc } from "vite";
import { fillHole } from "../../runtime/diff/patch-content.ts";
import { RenderTree } from "../../runtime/diff/render-tree.ts";
import { Markers } from "../../runtime/html/markers.ts";
import { toHtml } from "../../runtime/html/write-html.ts";
import { _located } from "../../runtime/jsx-dev-runtime.ts";
import * as runtime from "../../runtime/jsx-runtime.ts";
import { ROOT_HOLE } from "../../runtime/protocol.ts";
import { compile } from "../../src/compiler/index.ts";
import { encodeFrame } from "../../src/live/wire/frames.ts";

/** A tree with no view around it. Each change gives the frame that a view would send. */
export function createTree() {
  const reports = [];
  const warnings = [];
  const host = {
    dev: true,
    schedule() {},
    report: (error) => reports.push(error),
    warn: (text) => warnings.push(text),
  };
  const tree = new RenderTree(host);
  function flush(live) {
    tree.flush(live);
    if (tree.failure) throw tree.failure.error;
  }
  function change(action) {
    tree.patch = [0];
    action();
    flush(true);
    return [...encodeFrame(tree.patch)];
  }
  function start(child) {
    tree.render(child);
    flush(false);
  }
  return {
    tree,
    reports,
    warnings,
    change,
    render: (child) => change(() => tree.render(child)),
    firstHtml(child) {
      start(child);
      const markers = new Markers();
      const html = toHtml(tree.root, ROOT_HOLE, { live: { tree, markers } });
      return `${markers}\n${html}`;
    },
    firstFrame(child) {
      start(child);
      return change(() => fillHole(ROOT_HOLE, tree.root, tree));
    },
  };
}

/** Runs a script with JSX in it, through Pagewire's compiler or without it, and gives its `result`. */
export async function evaluate(source, compiled, scope = {}) {
  return runScript(await scriptOf(source, compiled), scope);
}

export async function scriptOf(source, compiled, options = {}) {
  const input = compiled ? compile(source, "script.tsx", { dev: false, ...options }).code : source;
  const { code } = await transformWithOxc(`${input}\nexport {};`, compiled ? "script.ts" : "script.tsx", {
    jsx: { runtime: "automatic", importSource: "pagewire", development: false, throwIfNamespace: false },
  });
  return code;
}

export function runScript(code, scope = {}) {
  const head = [];
  const body = code.replace(
    /^export \{\};|import (?:\* as (\w+)|(\{[^}]*\})) from "pagewire[^"]*";/gm,
    (_, all, names) => {
      if (all ?? names) head.push(`const ${all ?? names.replaceAll(" as ", ": ")} = runtime;`);
      return "";
    },
  );
  const script = new Function("runtime", ...Object.keys(scope), `${head.join("")}${body}\nreturn result;`);
  return script({ ...runtime, _located }, ...Object.values(scope));
}

const PAGE = '<!doctype html><body><!--pagewire["token",2,0,0,"",[],[]]--><!--/pagewire--></body>';

let bundle;

async function clientScript() {
  bundle ??= build({
    configFile: false,
    logLevel: "error",
    define: { "import.meta.url": '"http://localhost/_pagewire/test/client.js"' },
    resolve: {
      alias: [{ find: /.*\/import-chunk\.ts$/, replacement: join(import.meta.dirname, "in-page-chunks.ts") }],
    },
    build: {
      write: false,
      minify: false,
      // package.json says that no module has side effects, and a chunk has nothing else.
      rolldownOptions: { treeshake: false },
      lib: { entry: join(import.meta.dirname, "in-page.ts"), formats: ["iife"], name: "inPage" },
    },
  });
  return (await bundle)[0].output[0].code;
}

/** Each of these gives a function that calls one of in-page.ts. */
export async function clientInHappyDom() {
  const window = new Window();
  window.document.write(PAGE);
  Object.assign(window, { BroadcastChannel: class {}, TextDecoder, TextEncoder, reportError: console.error });
  window.eval(await clientScript());
  return async (name, argument?) => window.client[name](argument);
}

export async function clientInChromium(page) {
  await page.setContent(PAGE);
  await page.addScriptTag({ content: await clientScript() });
  return (name, argument?) =>
    page.evaluate(
      ([name, json]) => globalThis.client[name](JSON.parse(json)),
      [name, JSON.stringify(argument ?? null)],
    );
}
