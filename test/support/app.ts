import { randomBytes } from "node:crypto";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, inject, onTestFinished } from "vitest";
import { type AppSource, createAppFolder, devConfigFile, repository, writeNested } from "./app-folder.ts";
import { freePort } from "./ports.ts";
import { type Env, startProcess, type TestProcess } from "./process.ts";
import { useRelease } from "./released.ts";
import { shareBuild } from "./shared-builds.ts";

export const modes = ["dev", "build"] as const;
export type Mode = (typeof modes)[number];
export type AppOptions = AppSource & { mode: Mode; env?: Env; release?: string };
type Spawn = (port: number, env: Env) => Promise<TestProcess>;

/** Vite ends too soon to gain by V8's optimizing compiler. */
const vite = ["--no-opt", join(repository, "node_modules/vite/bin/vite.js")];

/** Variables that change nothing in a build. Apps that differ in these alone share one. */
const SERVER_ONLY = /^(?:NODE_OPTIONS|PAGEWIRE_(?:SECRET|REDIS_URL|WORKERS|UPLOAD_DIR))$/;

/**
 * An app that runs for a whole file or `describe`.
 * @example
 * describe.each(modes)("in %s", (mode) => {
 *   const app = useApp({ fixture: "counter", mode });
 *   test("answers", async () => expect((await fetch(app.url("/"))).status).toBe(200));
 * });
 */
export function useApp(options: AppOptions) {
  const app = new App(options);
  beforeAll(() => app.launch());
  afterAll(() => app.close());
  return app;
}

/**
 * An app that runs until the current test ends. Rejects with the output if it fails to build or start.
 * @example const app = await startApp({ mode: "dev", files: { "pages/index.tsx": source } });
 */
export async function startApp(options: AppOptions) {
  const app = new App(options);
  onTestFinished(() => app.close());
  await app.launch();
  return app;
}

/** A server on one port, through any number of restarts. */
export class AppServer {
  port = 0;
  /** Read at each start. `undefined` unsets a variable. */
  readonly env: Env;
  #spawn: Spawn;
  #process: TestProcess | undefined;

  constructor(env: Env, spawn: Spawn) {
    this.env = env;
    this.#spawn = spawn;
  }

  /** The process that was started last. */
  get process() {
    if (!this.#process) throw new Error("The app has not started yet: use it inside a test or a hook.");
    return this.#process;
  }

  get output() {
    return this.process.output;
  }

  url(path = "/") {
    if (!this.port) throw new Error("The app has no port yet: call url() inside a test or a hook.");
    return `http://127.0.0.1:${this.port}${path}`;
  }

  waitForOutput(...args: Parameters<TestProcess["waitForOutput"]>) {
    return this.process.waitForOutput(...args);
  }

  /** Resolves when the port accepts connections. */
  async start() {
    this.port ||= await freePort();
    await this.#process?.close();
    this.#process = await this.#spawn(this.port, this.env);
    await this.#process.waitForPort(this.port);
  }

  stop(signal?: NodeJS.Signals) {
    return this.process.stop(signal);
  }

  async restart(signal?: NodeJS.Signals) {
    await this.stop(signal);
    await this.start();
  }
}

/** A private copy of an app, and its first server. Paths are relative to `root`. */
export class App extends AppServer {
  readonly mode: Mode;
  /** The folder that holds pages/ and dist/. */
  root = "";
  #folder = "";
  #source: AppSource & { release?: string };
  #processes: TestProcess[] = [];

  constructor({ mode, env, ...source }: AppOptions) {
    super({ PAGEWIRE_SECRET: randomBytes(32).toString("hex"), ...env }, (port, env) => this.#serve(port, env));
    this.mode = mode;
    // A build has `memo`, as a new app does, and a dev server has not. The old releases had no such option.
    this.#source = { memo: !source.release && (mode === "build") !== inject("swapsMemo"), ...source };
  }

  /** Makes the copy, and neither builds nor starts it. */
  async prepare() {
    // A test that loads the app into its own process must share one copy of the package with it.
    const parent = inject("runsPagewire") ? undefined : inject("bundledPackage");
    ({ folder: this.#folder, root: this.root } = createAppFolder(this.#source, parent));
    if (this.#source.release) await useRelease(this.root, this.#source.release);
  }

  async launch() {
    await this.prepare();
    const inputs = [this.#source, Object.entries(this.env).filter(([name]) => !SERVER_ONLY.test(name))];
    if (this.mode === "build") await shareBuild(inputs, join(this.root, "dist"), () => this.build());
    await this.start();
  }

  /** Runs `vite build` and gives its output. A deploy is `build()`, then `restart()`. */
  async build() {
    const build = this.#node([...vite, "build"], this.env);
    await build.succeeded();
    return build.output;
  }

  /** Another server from the same build and with the same secret, on a port of its own. */
  async startAnother(env?: Env) {
    if (this.mode === "dev") throw new Error('Vite runs one dev server for a project: use mode "build".');
    const server = new AppServer({ ...this.env, ...env }, (port, env) => this.#serve(port, env));
    await server.start();
    return server;
  }

  read(path: string) {
    return readFileSync(join(this.root, path), "utf8");
  }

  write(path: string, content: string | Uint8Array) {
    writeNested(join(this.root, path), content);
  }

  /** Replaces text in a file, and throws if that changes nothing. */
  edit(path: string, search: string | RegExp, replacement: string) {
    const before = this.read(path);
    const after = before.replace(search, () => replacement);
    if (after === before) throw new Error(`Replacing ${search} changes nothing in ${path}.`);
    // Emptying the file first would be a second change for a watcher to report.
    const overwrites = Buffer.byteLength(after) >= Buffer.byteLength(before);
    writeFileSync(join(this.root, path), after, { flag: overwrites ? "r+" : "w" });
  }

  remove(path: string) {
    rmSync(join(this.root, path), { recursive: true });
  }

  /** Kills every process of the app and deletes the copy. */
  async close() {
    await Promise.all(this.#processes.splice(0).map((child) => child.close()));
    if (this.#folder) rmSync(this.#folder, { recursive: true, force: true, maxRetries: 3 });
  }

  async #serve(port: number, env: Env) {
    if (this.mode === "build") {
      return this.#node([join(this.root, "dist/server/index.js")], { PORT: `${port}`, HOST: "127.0.0.1", ...env });
    }
    const args = ["--port", `${port}`, "--strictPort", "--host", "127.0.0.1", "--logLevel", "info"];
    const child = this.#node([...vite, ...args, "--config", devConfigFile], env);
    // Vite opens the port for a moment to see if it is free. Only its printed address means that it listens.
    await child.waitForOutput(`//127.0.0.1:${port}`, { timeout: 45_000 });
    return child;
  }

  #node(args: string[], env: Env) {
    const child = startProcess(process.execPath, args, { cwd: this.#folder, env });
    this.#processes.push(child);
    return child;
  }
}
