import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { supervise } from "pagewire/server";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { isAlive, patiently } from "../server/servers.ts";
import { startProcess } from "../support/process.ts";

vi.setConfig({ testTimeout: 90_000 });

const module = new URL("./job.js", import.meta.url);
const folder = mkdtempSync(join(tmpdir(), "pagewire-test-"));
afterAll(() => rmSync(folder, { recursive: true }));

test("no worker outlives a killed parent: a sound one stops gracefully, and one in an endless loop is killed", async () => {
  const file = join(folder, "stopped");
  const parent = startProcess(process.execPath, [join(import.meta.dirname, "parent.js"), file], {
    env: { TMPDIR: folder },
  });
  onTestFinished(() => parent.close());
  await parent.waitForOutput("told to loop", patiently);
  const pids = /pids (.*)/.exec(parent.output)[1].split(",").map(Number);
  expect(pids.map(isAlive)).toEqual([true, true]);
  await parent.stop("SIGKILL");
  await expect.poll(() => pids.map(isAlive), { ...patiently, interval: 200 }).toEqual([false, false]);
  expect(existsSync(file)).toBe(true);
});

test.each([
  [{ module: "nowhere.js" }, "There is no worker module at"],
  [{}, '"module" must be a path or a file URL, not undefined'],
  [{ module, count: 0 }, '"count" must be "auto" or a whole number from 1 to 1024, not 0'],
  [{ module, count: "2" }, 'not "2"'],
  [{ module, kind: "fibre" }, '"kind" must be "process" or "thread"'],
  [{ module, hungMs: Number.NaN }, '"hungMs" must be a number from 1 up'],
  [{ module, timeout: 5 }, 'There is no worker option "timeout"'],
  [{ module, args: [() => {}] }, '"args" must be plain data'],
])("names what is wrong with its options (%#)", async (options, message) => {
  await expect(supervise(options)).rejects.toThrow(message);
});
