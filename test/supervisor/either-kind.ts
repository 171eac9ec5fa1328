import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { channel } from "pagewire";
import { supervise } from "pagewire/server";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { patiently } from "../server/servers.ts";

vi.setConfig({ testTimeout: 90_000 });

const module = new URL("./job.js", import.meta.url);
const folder = mkdtempSync(join(tmpdir(), "pagewire-test-"));
afterAll(() => rmSync(folder, { recursive: true }));

function recorder() {
  const lines = [];
  const at = (level) => (fields, msg) => lines.push({ level, ...fields, msg });
  return { lines, logger: { debug: at("debug"), info: at("info"), warn: at("warn"), error: at("error") } };
}

/** What holds for processes and threads alike. Each kind has a file of its own, so that the two run side by side. */
export function testWorkersOf(kind) {
  async function start({ how, file, ...options } = {}, onGiveUp = undefined) {
    const topic = crypto.randomUUID();
    const { lines, logger } = recorder();
    const starts = [];
    onTestFinished(channel(`${topic}:started`).subscribe((context) => starts.push(context)));
    const args = (index) => [topic, how, file, new Map([["shard", index]])];
    const jobs = await supervise({ module, kind, args, backoffMs: 10, ...options }, { logger, onGiveUp });
    onTestFinished(jobs.stop);
    const becomes = (wanted) => expect.poll(() => jobs.status()[0], patiently).toMatchObject(wanted);
    return { jobs, lines, starts, becomes, tell: (order) => channel(topic).publish(order) };
  }

  test("gets its name, index, arguments and the parent's channels, is logged, and stops gracefully", async () => {
    const { jobs, lines, starts } = await start({ name: "mail", count: 2, env: { COLOUR: "red" } });
    const id = { [kind === "process" ? "pid" : "threadId"]: expect.any(Number) };
    expect(jobs.status()).toMatchObject(
      [0, 1].map((index) => ({ name: "mail", index, kind, state: "running", ...id })),
    );
    await expect.poll(() => starts.length).toBe(2);
    for (const { name, index, args, colour } of starts) {
      expect([name, args[3].get("shard"), colour]).toEqual(["mail", index, "red"]);
    }
    await jobs.stop();
    expect(jobs.status()).toMatchObject([0, 1].map(() => ({ state: "stopped", restarts: 0 })));
    const from = { worker: "mail", index: 1 };
    expect(lines).toContainEqual({ level: "warn", ...from, stream: "stderr", msg: "started" });
    expect(lines).toContainEqual({ level: "info", ...from, stream: "stdout", msg: "stopped, aborted: true" });
  });

  test("is restarted with a growing back-off when it dies, until the limit, and a reload revives it", async () => {
    const onGiveUp = vi.fn();
    const { jobs, lines, tell, becomes } = await start({ maxRestarts: 3, maxBackoffMs: 30 }, onGiveUp);
    for (const [index, order] of ["exit", "throw", "exit"].entries()) {
      await tell(order);
      await becomes({ state: "running", restarts: index + 1 });
    }
    await tell("exit");
    await becomes({ state: "failed", restarts: 3, lastFailure: "exited with code 3" });
    expect(lines.flatMap(({ delayMs }) => delayMs ?? [])).toEqual([10, 20, 30]);
    expect(lines.map(({ msg, err }) => `${msg} ${err}`).join()).toContain("out of ink");
    expect(onGiveUp.mock.calls).toMatchObject([[{ name: "job", state: "failed" }]]);
    await jobs.reload();
    expect(jobs.status()).toMatchObject([{ state: "running" }]);
  });

  test("is replaced when it hangs or fails its check, and a stable run forgives earlier failures", async () => {
    const { lines, tell, becomes } = await start({ heartbeatMs: 50, hungMs: 1500, maxRestarts: 1, stableMs: 1 });
    await tell("loop");
    await becomes({ state: "running", restarts: 1, lastFailure: "answered no heartbeat for 1500 ms" });
    await tell("sicken");
    await becomes({ state: "running", restarts: 2, lastFailure: "failed its health check: Error: queue is stuck" });
    expect(lines.map(({ msg }) => msg)).toContain("stopped, aborted: true");
    await tell("deny");
    await becomes({ restarts: 3, lastFailure: "failed its health check: it returned false" });
  });

  test.each(["linger", "loop"])("is killed when told to %s past stopMs", async (order) => {
    const { jobs, lines, tell } = await start({ stopMs: 100 });
    await tell(order);
    await expect.poll(() => lines.map(({ msg }) => msg)).toContain(`told to ${order}`);
    await jobs.stop();
    expect(jobs.status()).toMatchObject([{ state: "stopped" }]);
    expect(lines.at(-1).msg).toBe("Killing a worker that took more than stopMs (100) to stop");
  });

  test("that cannot start rejects with the cause", async () => {
    await expect(start({ how: "throw" })).rejects.toThrow(
      'Worker 0 of "job" did not start: it threw Error: no database',
    );
    await expect(start({ how: "never", startMs: 200 })).rejects.toThrow("took more than startMs (200)");
  });

  test("stays when its replacement cannot start", async () => {
    const file = join(folder, `broken-${kind}`);
    const { jobs } = await start({ how: "throw if file", file });
    const [{ uptimeMs: _, ...before }] = jobs.status();
    writeFileSync(file, "");
    await expect(jobs.reload()).rejects.toThrow("no database");
    expect(jobs.status()).toMatchObject([before]);
    await jobs.stop();
    await expect(jobs.reload()).rejects.toThrow("has been stopped");
  });
}
