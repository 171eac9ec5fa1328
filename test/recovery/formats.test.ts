import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { findSecrets } from "../../src/foundation/env/secret.ts";
import { Sealer } from "../../src/foundation/seal.ts";
import { DEFAULT_SETTINGS, resolveSettings } from "../../src/foundation/settings.ts";
import { repository, writeNested } from "../support/app-folder.ts";

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

function rootWith(secretFile?: string) {
  vi.stubEnv("PAGEWIRE_SECRET", undefined);
  vi.stubEnv("PAGEWIRE_OLD_SECRETS", undefined);
  const root = mkdtempSync(join(tmpdir(), "pagewire-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  if (secretFile !== undefined) writeNested(join(root, ".pagewire/secret"), secretFile);
  return root;
}

// Users hold data in these formats, so the literals must never be changed to fit the code.
describe("format 1", () => {
  test("of the secret file opens format 1 of sealed data, until that expires", () => {
    const sealer = new Sealer(findSecrets(rootWith('{"version":1,"secret":"kept-in-a-file"}'), console));
    const sealed = "Ac31cX9Kvd6MIyXYZLIIZo2zBU0P8WGQxS5kkl7h7LXfCFGb8R8jpNcQ_mw";
    vi.setSystemTime(Date.UTC(2026, 0, 1, 0, 1));
    expect(sealer.open(sealed, "checkpoint  /")?.data.toString()).toBe("state");
    expect(sealer.open(sealed, "checkpoint  /other")).toBeUndefined();
    vi.setSystemTime(Date.now() + 1);
    expect(sealer.open(sealed, "checkpoint  /")).toBeUndefined();
  });
});

test("a secret is made once, for its owner alone", () => {
  const root = rootWith();
  expect(findSecrets(root, console)).toEqual(findSecrets(root, console));
  expect(statSync(join(root, ".pagewire/secret")).mode & 0o777).toBe(0o600);
});

test.each(["", '{"version":1,"secret":"hidden', '{"version":2,"secret":"hidden"}'])(
  "the secret file %j is left as it is, with an error that does not quote it",
  (text) => {
    const root = rootWith(text);
    expect(() => findSecrets(root, console)).toThrow(/^(?!.*hidden).*damaged, or from a newer/);
    expect(readFileSync(join(root, ".pagewire/secret"), "utf8")).toBe(text);
  },
);

test("docs/limits.md lists every setting with its default", () => {
  const units = {
    "": 1,
    KB: 1024,
    MB: 1024 ** 2,
    GB: 1024 ** 3,
    ms: 1,
    s: 1e3,
    min: 6e4,
    h: 36e5,
    day: 864e5,
    days: 864e5,
  };
  const rows = readFileSync(join(repository, "docs/limits.md"), "utf8").matchAll(
    /^\| `(\w+)` +\| ([\d,]+) ?(\w*) +\|/gm,
  );
  const listed = [...rows].map(([, name, count, unit]) => [name, Number(count.replaceAll(",", "")) * units[unit]]);
  expect(Object.fromEntries(listed)).toEqual(DEFAULT_SETTINGS);
});

test.each([{ parkMS: 1 }, { parkMs: 0 }, { parkMs: "5" }, { parkMs: Number.NaN }])(
  "the settings %j are refused",
  (bad) => {
    expect(() => resolveSettings(bad)).toThrow(`"${Object.keys(bad)[0]}"`);
  },
);
