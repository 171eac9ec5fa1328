import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const tsc = fileURLToPath(new URL("../../../node_modules/.bin/tsc", import.meta.url));
const fixture = fileURLToPath(new URL("fixture", import.meta.url));

test("accepts good JSX and refuses each mistake, without the DOM lib", () => {
  const { status, stdout, stderr } = spawnSync(tsc, ["-p", fixture], { encoding: "utf8" });
  expect({ status, output: stdout + stderr }).toEqual({ status: 0, output: "" });
}, 60_000);
