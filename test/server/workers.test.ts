import { once } from "node:events";
import { cpSync, existsSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { Agent, request } from "node:http";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { HELLO } from "../../runtime/protocol.ts";
import { useApp } from "../support/app.ts";
import { useBrowser, visit } from "../support/browser.ts";
import { freePort } from "../support/ports.ts";
import { startProcess } from "../support/process.ts";
import { connectWire, encodeFrame, FIRST_HOLE, getPage, openWire } from "../support/wire.ts";
import { isAlive, keepDoing, listening, occurrences, pagewire, patiently, statusOf, workerPids } from "./servers.ts";

vi.setConfig({ testTimeout: 120_000, hookTimeout: 180_000 });

const app = useApp({ fixture: "workers", mode: "build", env: { PAGEWIRE_WORKERS: "2" } });
const browser = useBrowser();
beforeAll(() => listening(app));
afterAll(() => app.stop());

const temporary = mkdtempSync(join(tmpdir(), "pagewire-test-"));
afterAll(() => rmSync(temporary, { recursive: true }));

const shows = (page, selector) => expect.poll(() => page.textContent(selector), patiently);
const holderOf = ({ token }) => token.split(".")[0];

/** By default on a connection of its own. */
async function ask(path, { server = app, agent = false, method = "GET", headers = {}, body } = {}) {
  const outgoing = request(server.url(path), { agent, method, headers }).end(body);
  const [response] = await once(outgoing, "response");
  return { status: response.statusCode, body: await text(response), reused: outgoing.reusedSocket };
}

async function another(env) {
  const server = await app.startAnother({ PAGEWIRE_PID_FILE: join(app.root, ".pagewire/other.pid"), ...env });
  onTestFinished(() => server.stop().then(() => server.process.close()));
  await listening(server);
  return server;
}

function run(env, script = "dist/server/index.js") {
  const child = startProcess(process.execPath, [script], {
    cwd: app.root,
    env: { HOST: "127.0.0.1", TMPDIR: temporary, ...env },
  });
  onTestFinished(() => child.close());
  return child;
}

async function reload(child, outcome) {
  const from = child.output.length;
  process.kill(child.pid, "SIGHUP");
  await child.waitForOutput(outcome, { from, ...patiently });
}

test("spreads connections over the workers, which see the client's own address", async () => {
  const headers = { "pagewire-peer-address": "203.0.113.9" };
  const answers = [];
  for (let turn = 0; turn < 8; turn++) answers.push(JSON.parse((await ask("/pid", { headers })).body));
  expect(new Set(answers.map(({ pid }) => pid))).toEqual(new Set(await workerPids(app)));
  expect(new Set(answers.map(({ index }) => index))).toEqual(new Set(["0", "1"]));
  expect(new Set(answers.map(({ clientAddress }) => clientAddress))).toEqual(new Set(["127.0.0.1"]));
});

test("a socket reaches the worker that holds its view, so load runs once", async () => {
  const pages = await Promise.all(Array.from({ length: 40 }, () => getPage(app.url("/?id=claimed"))));
  expect(new Set(pages.map(holderOf)).size).toBe(2);
  // By holder, so that the turns in which connections are dealt cannot happen to fit.
  pages.sort((a, b) => a.token.localeCompare(b.token));
  await Promise.all(
    pages.map(async (page) => {
      const wire = await connectWire({ ...page, socketUrl: `${page.socketUrl}?holder=${holderOf(page)}` });
      await wire.hello();
      expect(wire.token).toBe(page.token);
    }),
  );
  await expect.poll(() => occurrences(app.output, "load ran for claimed.")).toBe(40);
});

test("a request reaches its holder on a kept-alive connection, and any worker if the holder is none of them", async () => {
  const pages = await Promise.all(Array.from({ length: 8 }, () => getPage(app.url("/"))));
  const holders = [...new Set(pages.map(holderOf))];
  const agent = new Agent({ keepAlive: true, maxSockets: 1 });
  onTestFinished(() => agent.destroy());
  const open = (holder) => ask(`/_pagewire/poll?do=open&holder=${holder}`, { agent, method: "POST", body: "x" });
  const here = JSON.parse((await open("")).body)[0];
  for (const holder of [...holders, ...holders]) {
    const { body, reused } = await open(holder);
    expect([JSON.parse(body)[0], reused]).toEqual([holder, true]);
  }
  expect(holders.length).toBe(2);

  const [there, id] = JSON.parse((await open(holders.find((holder) => holder !== here))).body);
  const hello = encodeFrame([HELLO, pages[0].version, "gone.gone", "tab", 0, "/?id=forwarded", null, false]);
  const body = Buffer.concat([Buffer.from([0, 0, 0, hello.length]), hello]);
  await ask(`/_pagewire/poll?do=send&turn=1&holder=${there}&id=${id}`, { agent, method: "POST", body });
  await app.waitForOutput("load ran for forwarded. From 127.0.0.1");

  const unread = { agent, method: "POST", body: Buffer.alloc(8_000_000) };
  expect((await ask(`/_pagewire/poll?do=send&holder=${there}&id=none`, unread)).status).toBe(410);

  for (const holder of ["elsewhere", `${here.slice(0, 8)}0`, `${here.slice(0, 8)}../x`]) {
    expect(JSON.parse((await open(holder)).body)[0]).toBe(here);
  }
});

test("a page works over the HTTP fallback, and workers share values", async () => {
  const polling = await browser.newPage();
  await polling.addInitScript(() => {
    window.WebSocket = class extends WebSocket {
      constructor(url) {
        super(url.replace("/socket", "/blocked"));
      }
    };
  });
  await visit(polling, app.url("/?id=polled"));
  const pid = await polling.textContent("#pid");
  const pages = await Promise.all(Array.from({ length: 8 }, () => getPage(app.url("/"))));
  const page = pages.find(({ html }) => /id="pid"[^>]*>(\d+)/.exec(html)[1] !== pid);
  const other = await connectWire({ ...page, socketUrl: `${page.socketUrl}?holder=${holderOf(page)}` });
  await other.hello();
  expect(other.token).toBe(page.token);
  await polling.click("#add");
  other.event(FIRST_HOLE + 2);
  await shows(polling, "#add").toBe("sum 2.");
  await expect.poll(() => other.text).toContain("sum 2.");
  expect(occurrences(app.output, "load ran for polled.")).toBe(1);
});

test("status shows each worker's counts, and the PID file names the primary", async () => {
  await openWire(app.url("/"));
  expect(app.read(".pagewire/server.pid")).toBe(`${app.process.pid}\n`);
  const { url, state, processes } = await statusOf(app);
  expect([url, state]).toEqual([app.url("/"), "running"]);
  expect(processes).toMatchObject([0, 1].map((index) => ({ index, state: "running", restarts: 0 })));
  expect(processes[0].stats.sockets + processes[1].stats.sockets).toBeGreaterThan(0);
  const { code, output } = await pagewire(app.root, "status");
  expect(code).toBe(0);
  expect(output).toMatch(new RegExp(`^ +1 +${processes[1].pid} +running +\\d+ \\w+ +0 +\\d+ +\\d+ .* MB$`, "m"));
});

test("a worker stuck in an endless loop is replaced, and its pages recover with their state", async () => {
  const server = await another({ PAGEWIRE_WORKERS: "1", HUNG_MS: "2000" });
  const [culprit, bystander] = [await browser.newPage(), await browser.newPage()];
  for (const page of [culprit, bystander]) {
    await visit(page, server.url("/"));
    await page.click("#count");
    await expect.poll(() => page.textContent("#count")).toContain("1");
  }
  const stuck = await culprit.textContent("#pid");
  await culprit.click("#loop");
  await server.waitForOutput("answered no heartbeat for 2000 ms. Restarting", patiently);
  // The port stays open while there is no worker.
  expect((await ask("/pid", { server })).status).toBe(200);
  for (const page of [culprit, bystander]) {
    await shows(page, "#pid").not.toBe(stuck);
    await page.click("#count");
    await shows(page, "#count").toBe("count 2.");
  }
  expect(isAlive(Number(stuck))).toBe(false);
  expect((await statusOf(app, server)).processes).toMatchObject([{ state: "running", restarts: 1 }]);
});

test("a connection that a frozen worker never took is answered by another", async () => {
  const server = await another({ HUNG_MS: "2000" });
  const [frozen, sound] = await workerPids(app, server);
  process.kill(frozen, "SIGSTOP");
  const answers = await Promise.all([1, 2, 3, 4].map(() => ask("/pid", { server })));
  expect(answers.map(({ body }) => JSON.parse(body).pid)).toEqual([sound, sound, sound, sound]);
});

test("SIGTERM drains every worker: readiness fails, health holds, requests end, and nothing is left", async () => {
  const server = await another({ PAGEWIRE_WORKERS: "auto" });
  const pids = await workerPids(app, server);
  expect(pids.length).toBe(availableParallelism());
  expect(await ask("/_pagewire/ready", { server })).toMatchObject({ status: 200, body: "ready" });
  (await openWire(server.url("/slow"))).event(FIRST_HOLE);
  const upload = request(server.url("/pid"), { method: "POST", agent: false });
  upload.write("half, ");
  for (const line of ["handler is waiting", "reading a body"]) await server.waitForOutput(line);

  const exited = server.stop();
  await expect.poll(() => occurrences(server.output, "Draining")).toBe(pids.length);
  await expect.poll(() => ask("/_pagewire/ready", { server })).toMatchObject({ status: 503, body: "draining" });
  await expect.poll(() => ask("/_pagewire/health", { server })).toMatchObject({ status: 200, body: "ok" });
  app.write("release", "");
  expect(await text((await once(upload.end("and the rest"), "response"))[0])).toBe("half, and the rest");
  expect(await exited).toEqual({ code: 0, signal: null });
  for (const pid of pids) await server.waitForOutput(`onStop ran in ${pid}.`);
  expect(pids.filter(isAlive)).toEqual([]);
  expect(existsSync(join(app.root, ".pagewire/other.pid"))).toBe(false);
});

test.each(["0", "2.5", "many", "99999"])("refuses PAGEWIRE_WORKERS=%s", async (value) => {
  await expect(run({ PAGEWIRE_WORKERS: value }).succeeded()).rejects.toThrow(
    `PAGEWIRE_WORKERS must be "auto" or a number from 1 to 1024, not "${value}"`,
  );
});

test("exits with the cause if the port is taken or the app cannot start", async () => {
  await expect(run({ PAGEWIRE_WORKERS: "2", PORT: `${app.port}` }).succeeded()).rejects.toThrow("is in use");
  const broken = run({ PAGEWIRE_WORKERS: "2", PORT: "0", HUNG_MS: "-1" });
  await expect(broken.succeeded()).rejects.toThrow(/did not start: it threw .*"workerHungMs" must be a number/);
  expect(app.read(".pagewire/server.pid")).not.toBe(`${broken.pid}\n`);
});

test("a reload follows a link to a new release, fails no request and keeps state; broken code changes nothing", async () => {
  const release = (name) => cpSync(join(app.root, "dist"), join(app.root, name, "dist"), { recursive: true });
  function makeCurrent(name) {
    rmSync(join(app.root, "current"), { force: true });
    symlinkSync(name, join(app.root, "current"));
  }
  release("first");
  release("broken");
  app.write("broken/dist/server/modules.js", 'export default []; throw new Error("a bad deploy");');
  app.edit("pages/index.tsx", "first version", "second version");
  await app.build();
  release("second");
  makeCurrent("first");
  const port = await freePort();
  const server = { url: (path) => `http://127.0.0.1:${port}${path}` };
  const primary = run({ PAGEWIRE_WORKERS: "2", PORT: `${port}` }, "current/dist/server/index.js");
  await listening(primary);
  const page = await browser.open(server.url("/"));
  const pid = await page.textContent("#pid");
  await page.click("#count");
  await page.click("#add");
  await shows(page, "#add").toBe("sum 1.");

  const agent = new Agent({ keepAlive: true });
  const finish = keepDoing(6, async (lane) => {
    const [path, options] = [
      ["/_pagewire/ready", {}],
      ["/pid", {}],
      ["/pid", { method: "POST", body: "kept" }],
    ][lane % 3];
    const { status } = await ask(path, { server, agent: lane < 3 && agent, ...options });
    if (status !== 200) throw new Error(`${path} answered ${status}`);
    await new Promise((resolve) => setTimeout(resolve, 5));
  });
  onTestFinished(() => finish().then(() => agent.destroy()));

  makeCurrent("broken");
  await reload(primary, "The reload failed. The old workers carry on");
  expect(primary.output).toContain("a bad deploy");
  await page.click("#count");
  await shows(page, "#count").toBe("count 2.");
  expect(await page.textContent("#pid")).toBe(pid);

  makeCurrent("second");
  await reload(primary, '"Reloaded"');
  await shows(page, "#version").toBe("second version");
  expect([await page.textContent("#count"), await page.textContent("#add")]).toEqual(["count 2.", "sum 1."]);
  const { results, failures } = await finish();
  expect(failures).toEqual([]);
  expect(results.length).toBeGreaterThan(20);
  expect(isAlive(Number(pid))).toBe(false);

  const last = Number(await page.textContent("#pid"));
  await primary.stop("SIGKILL");
  await primary.waitForOutput(`onStop ran in ${last}.`, patiently);
  await expect.poll(() => isAlive(last)).toBe(false);
});
