import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Sealer } from "../../src/foundation/seal.ts";
import { DEFAULT_SETTINGS } from "../../src/foundation/settings.ts";
import { diffBytes, patchBytes } from "../../src/live/checkpoint/byte-diff.ts";
import { openChain, sealSegment, startChain } from "../../src/live/checkpoint/chain.ts";

describe("a chain", () => {
  const site = { sealer: new Sealer(["secret"]), settings: DEFAULT_SETTINGS };
  const binding = { sessionId: "ann", path: "/notes" };
  function chainOf(first, ...others) {
    const [link, key] = startChain(site, binding, first);
    return [link, ...others.map((content, index) => Buffer.from(sealSegment(key, index + 1, content)))];
  }
  const [a, b, c] = chainOf("a", "b", "c");
  const other = chainOf("x", "y", "z");

  test("opens in its order", () => expect(openChain(site, binding, [a, b, c])).toEqual(["a", "b", "c"]));

  test("opens links of any size", () => {
    const contents = [0, 1, 512, 513, 70_000].map((length) => "\xe9".repeat(length));
    expect(openChain(site, binding, chainOf(...contents))).toEqual(contents);
  });

  test.each([
    ["reordered", [a, c, b]],
    ["with a link left out", [a, c]],
    ["with a link twice", [a, b, b]],
    ["with a link of another chain", [a, other[1], c]],
    ["under the start of another chain", [other[0], b, c]],
    ["with a link cut short", [a, b.subarray(0, 5)]],
  ])("does not open %s", (_, links) => expect(openChain(site, binding, links)).toBeUndefined());

  test("does not open for another session or path, or with any bit changed", () => {
    expect(openChain(site, { ...binding, sessionId: "bob" }, [a])).toBeUndefined();
    expect(openChain(site, { ...binding, path: "/" }, [a])).toBeUndefined();
    for (let at = 0; at < a.length; at++)
      expect(openChain(site, binding, [Buffer.from(a).fill(a[at] ^ 1, at, at + 1)])).toBeUndefined();
  });
});

describe("a difference", () => {
  const pieces = fc.array(fc.string({ unit: fc.constantFrom("a", "b", "\0", "\xff"), maxLength: 400, size: "max" }), {
    maxLength: 12,
  });

  test("makes the new bytes of the old, however they were cut, moved and added to", () => {
    const edit = fc.property(pieces, pieces, fc.array(fc.nat(), { maxLength: 20 }), (old, added, picks) => {
      const all = [...old, ...added, ""];
      const next = picks.map((pick) => all[pick % all.length]).join("");
      expect(patchBytes(old.join(""), diffBytes(old.join(""), next))).toBe(next);
    });
    fc.assert(edit, { seed: 13, numRuns: 1000 });
  });

  test("is small for rows that swap, and for text that grows", () => {
    const rows = Array.from({ length: 1000 }, (_, id) => `{id:${id},label:"the same words in every row",done:false}`);
    const text = rows.join();
    expect(diffBytes(text, rows.with(1, rows[998]).with(998, rows[1]).join()).length).toBeLessThan(100);
    expect(diffBytes(text, `${text} more`).length).toBeLessThan(12);
  });
});
