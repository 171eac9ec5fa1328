import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { repository } from "../app-folder.ts";
import { Clock, replace } from "./clock.ts";
import { CLIENT_VERSION, containStrayErrors, createWindow, ORIGIN } from "./internals.ts";
import { readSources, type Sources } from "./modules.ts";
import { Network } from "./network.ts";
import { seededRandom } from "./random.ts";
import { type Env, type Release, SimulatedServer } from "./server.ts";
import { SimulatedBrowser, SimulatedTab } from "./tab.ts";

type Options = {
  /** The name of a folder in test/fixtures. */
  fixture?: string;
  /** Contents by path from the app's root, alone or on top of the fixture. */
  files?: Sources;
  env?: Env;
  memo?: boolean;
  /** For `Math.random`, and so for the jitter of retries. */
  seed?: number;
};

// Loading happy-dom takes real time, during which the simulated clock would run on.
await (await createWindow(new URL(ORIGIN))).happyDOM.close();

/**
 * The real server and the real client in this process, on a clock and a network that the test controls. It runs until
 * the test ends, which fails if either side has had an error that the test did not take from `errors`.
 * @example
 * const app = await simulateApp({ fixture: "recovery" });
 * const tab = await app.open("/counter");
 * await tab.click("button");
 * await app.crash();
 * await tab.shows("button", "count 1");
 */
export async function simulateApp({ fixture, files, env, memo = false, seed = 0 }: Options) {
  const sources = { ...(fixture && readSources(join(repository, "test/fixtures", fixture))), ...files };
  const app = new SimulatedApp({ sources, memo, clientVersion: CLIENT_VERSION }, env, seed);
  onTestFinished(() => app.close());
  await app.start();
  return app;
}

export class SimulatedApp {
  readonly clock = new Clock();
  /** What the app's `node:fs` reads and writes. */
  readonly disk = new Map<string, string>();
  /** The messages that servers have logged, other than errors. */
  readonly logs: string[] = [];
  readonly errors: unknown[] = [];
  /** The main server, which a network reaches unless it is given other targets. */
  server: SimulatedServer;
  /** What the next server runs. */
  #release: Release;
  #env: Env;
  #servers: SimulatedServer[] = [];
  #networks: Network[] = [];
  #tabs: SimulatedTab[] = [];
  #restorers: (() => void)[];
  #allowed: RegExp | undefined;

  constructor(release: Release, env: Env, seed: number) {
    this.#release = release;
    this.#env = { PAGEWIRE_SECRET: "a".repeat(32), ...env };
    this.#restorers = [
      this.clock.install(),
      replace(Math, { random: seededRandom(seed).next }),
      containStrayErrors(() => this.server?.real.hub.site),
    ];
  }

  /** Another server with the same code and secret. */
  async startAnother(env?: Env) {
    const { disk, logs, errors } = this;
    const onExit = (server) => this.#networks.map((network) => network.loseServer(server));
    const server = await new SimulatedServer(this.#release, { disk, logs, errors, onExit }).start({
      ...this.#env,
      ...env,
    });
    this.#servers.push(server);
    return server;
  }

  async start() {
    this.server = await this.startAnother();
  }

  stop() {
    return this.clock.finish(this.server.drain());
  }

  /** Drains the server, and starts the next. */
  async deploy() {
    await this.stop();
    await this.start();
  }

  /** Kills the server, and starts the next. */
  async crash() {
    await this.server.kill();
    await this.start();
  }

  /** Errors with such a message do not fail the test. */
  allowErrors(pattern: RegExp) {
    this.#allowed = pattern;
  }

  /** Changes the code of the servers that start from now on. Throws if that changes nothing. */
  edit(path: string, search: string | RegExp, replacement: string) {
    const { sources } = this.#release;
    const edited = sources[path].replace(search, () => replacement);
    if (edited === sources[path]) throw new Error(`Replacing ${search} changes nothing in ${path}.`);
    this.#release = { ...this.#release, sources: { ...sources, [path]: edited } };
  }

  /** The servers that start from now on have another version of the client, and none of the old one's chunks. */
  changeClient() {
    this.#release = { ...this.#release, clientVersion: String(this.#servers.length).padStart(10, "0") };
  }

  /** A request that no fault of a network meets. */
  fetch(path: string, init?: RequestInit, server = this.server): Promise<Response> {
    return this.clock.finish(server.real.fetch(new URL(path, ORIGIN), init));
  }

  /** A request with a browser's cookies, which gets through while that browser's network is down. */
  async fetchAs({ user }: SimulatedBrowser, path: string, init?: RequestInit) {
    const url = new URL(path, ORIGIN);
    const response = await this.clock.finish<Response>(this.server.real.fetch(user.request(url, init)));
    for (const cookie of response.headers.getSetCookie()) user.store(cookie, url);
    return response;
  }

  /** A new user. */
  newBrowser({ scripts = true } = {}) {
    const network = new Network(this.clock, () => this.server);
    this.#networks.push(network);
    return new SimulatedBrowser(network, this.server.real, scripts, (error) => this.errors.push(error));
  }

  /** A tab with no page yet. */
  newTab(browser = this.newBrowser()) {
    const tab = new SimulatedTab(browser);
    this.#tabs.push(tab);
    return tab;
  }

  /** A page that is live, unless its browser has scripts switched off. */
  async open(path: string, browser = this.newBrowser()) {
    const tab = this.newTab(browser);
    await tab.goto(path);
    if (browser.scripts) await tab.connected();
    return tab;
  }

  async close() {
    try {
      for (const tab of this.#tabs.splice(0)) await tab.close();
      for (const server of this.#servers.splice(0)) if (server.isUp) await server.kill();
      // The server's modules outlive this clock, and must not be left waiting for one of its turns.
      await this.clock.settle();
    } finally {
      for (const restore of this.#restorers.splice(0)) restore();
    }
    const unexpected = this.errors.splice(0).filter((error) => !this.#allowed?.test(String(error)));
    expect(unexpected, "errors of the server or the client").toEqual([]);
  }
}
