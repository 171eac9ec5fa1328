import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { moduleRunnerTransform, transformWithOxc } from "vite";
import { compileModule } from "./internals.ts";

/** An app's files by their path. */
export type Sources = Record<string, string>;

type Module = (exportName, importModule, process) => Promise<void>;

const AsyncFunction = (async () => {}).constructor as FunctionConstructor;

const compiled = new Map<string, Module>();
const packages = new Map<string, object>();

/** The server's files of an app. Its browser code does not run here. */
export function readSources(folder: string): Sources {
  const paths = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => /(?<!\.client|\.config)\.tsx?$/.test(entry.name))
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)));
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(folder, path), "utf8")]));
}

async function toModule(path: string, source: string) {
  const key = `${path}\n${source}`;
  if (!compiled.has(key)) {
    const { code } = await transformWithOxc(compileModule(source, path), path, { jsx: { importSource: "pagewire" } });
    const body = (await moduleRunnerTransform(code, null, path, code)).code;
    const parameters = ["__vite_ssr_exportName__", "__vite_ssr_import__", "process"];
    compiled.set(key, new AsyncFunction(...parameters, `"use strict";${body}\n//# sourceURL=${path}`) as Module);
  }
  return compiled.get(key);
}

/**
 * Runs an app's modules afresh, as a new process does, and gives those in pages/. `standIns` take the place of the
 * packages of their names.
 */
export async function loadPages(sources: Sources, env: object, standIns: Record<string, object>) {
  const instances = new Map<string, object>();
  async function loadPackage(name: string) {
    if (!packages.has(name)) packages.set(name, await import(/* @vite-ignore */ name));
    return packages.get(name);
  }
  async function load(path: string) {
    if (!instances.has(path)) {
      const exports = {};
      instances.set(path, exports);
      const module = await toModule(path, sources[path]);
      await module(
        (name, get) => Object.defineProperty(exports, name, { enumerable: true, get }),
        (name) => (name.startsWith(".") ? load(join(dirname(path), name)) : (standIns[name] ?? loadPackage(name))),
        { env },
      );
    }
    return instances.get(path);
  }
  const pages = new Map<string, object>();
  for (const path of Object.keys(sources).sort()) {
    if (path.startsWith("pages/")) pages.set(path.slice("pages/".length), await load(path));
  }
  return pages;
}
