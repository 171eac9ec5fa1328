import * as pagewire from "pagewire";
import * as ui from "pagewire/ui";
import { expect, test } from "vitest";
import { isControlFrame, opsOf, REQUIRE } from "../../runtime/protocol.ts";
import { CHUNKS_OF_EXPORTS } from "../../src/vite/build/page-chunks.ts";
import { useApp } from "../support/app.ts";
import { FIRST_HOLE, openWire } from "../support/wire.ts";

const app = useApp({ fixture: "chunks", mode: "build" });

/** Adds two rows that have commands, and gives the chunks that the patches have required. */
async function requiredByRows(path) {
  const wire = await openWire(app.url(path));
  for (const count of [1, 2]) {
    wire.event(FIRST_HOLE);
    await expect.poll(() => wire.started).toBe(count);
  }
  const ops = wire.frames.filter((frame) => !isControlFrame(frame)).flatMap(opsOf);
  return ops.filter(([op]) => op === REQUIRE).map(([, chunk]) => chunk);
}

test("only the first patch that needs a chunk names it", async () => {
  expect(await requiredByRows("/rows")).toEqual(["commands"]);
});

test("no patch names a chunk that came with the first HTML", async () => {
  expect(await requiredByRows("/rows?count=1")).toEqual([]);
});

test.each([
  ["pagewire", pagewire],
  ["pagewire/ui", ui],
])("the build preloads chunks only for names that %s exports", (name, module) => {
  expect(Object.keys(module)).toEqual(expect.arrayContaining(Object.keys(CHUNKS_OF_EXPORTS[name])));
});
