import { deepStrictEqual } from "node:assert";
import { serialize } from "node:v8";
import { Encoder } from "cbor-x";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { registerClass } from "../../src/values/classes.ts";
import { decodeValue } from "../../src/values/decode.ts";
import { encodeTokens, encodeValue } from "../../src/values/encode.ts";
import { decodeFormat1 } from "../../src/values/format-1.ts";
import { tokensOf } from "../../src/values/tokens.ts";

const anything = fc.anything({
  key: fc.oneof(fc.string(), fc.constantFrom("__proto__", "constructor", "toJSON", "hasOwnProperty", "0", "\ud800")),
  withBigInt: true,
  withMap: true,
  withSet: true,
  withSparseArray: true,
  withTypedArray: true,
  withUnicodeString: true,
});

const formats = {
  1: (value) => decodeFormat1(serialize(value)),
  2: (value) => decodeValue(encodeValue(value)),
};

describe.each(Object.entries(formats))("format %s", (_, copy) => {
  test("gives back any plain value", () => {
    fc.assert(
      fc.property(anything, (value) => void deepStrictEqual(copy(value), structuredClone(value))),
      { seed: 13, numRuns: 1000 },
    );
  });

  test.each([
    [-0],
    [Number.NaN],
    [2 ** 53],
    [-(2n ** 70n)],
    ["\ud800 alone"],
    [`\uFEFF${"é".repeat(100)}`],
    ["\ufeffmarked"],
    [undefined],
    [/a.b/dgimsuy],
    [Buffer.from("bytes")],
    [new ArrayBuffer(3)],
    [new DataView(new ArrayBuffer(2))],
  ])("gives back %s", (value) => expect(copy([value])).toStrictEqual([value]));

  test("keeps circles and shared objects", () => {
    const shared = new Date(5);
    const value = { bytes: Uint8Array.of(1), error: new Error("e"), list: [shared], map: new Map([[shared, shared]]) };
    value.list.push(value);
    const back = copy(value);
    expect(back.list[1]).toBe(back);
    expect(back.map.get(back.list[0])).toBe(back.list[0]);
  });

  test("keeps an error's class, stack and cause", () => {
    const error = new RangeError("outer", { cause: new TypeError("inner", { cause: { code: 7 } }) });
    const back = copy(error);
    expect([back instanceof RangeError, back.message, back.stack]).toEqual([true, "outer", error.stack]);
    expect([back.cause instanceof TypeError, back.cause.cause]).toEqual([true, { code: 7 }]);
  });
});

// Users hold data in these formats, so the literals must never be changed to fit the code.
test("an error with a cause that Node 20 wrote in format 1 opens on any Node", () => {
  const [format, , , error] = decodeFormat1(
    Buffer.from(
      "ff0f41044902220673656e6465724900726d22056f75746572636f2204636f6465490e7b0173220861742066697273742e240004",
      "hex",
    ),
  );
  expect([format, error.message, error.stack, error.cause]).toEqual([1, "outer", "at first", { code: 7 }]);
});

test("format 2 is as it was written", () => {
  const value = { at: new Date(5), big: 7n, map: new Map([[1, new Set([-0])]]), bytes: Uint16Array.of(258) };
  const hex =
    "a4626174d9b26e82080563626967d9b26e82026137636d6170d9b26e830601d9b26e820700656279746573d9b26e830a6b55696e7431364172726179420201";
  expect(decodeValue(Buffer.from(hex, "hex"))).toEqual(value);
  expect(encodeValue(value).toString("hex")).toBe(hex);
});

describe("a class", () => {
  class Point {
    constructor(x) {
      this.x = x;
    }
  }
  registerClass("Point", Point, { save: ({ x }) => ({ x }), restore: ({ x }) => new Point(x) });

  test("that is registered comes back, once for each instance", () => {
    const point = new Point(new Date(1));
    const back = formats[2]([point, new Point(2), point]);
    expect(back).toStrictEqual([point, new Point(2), point]);
    expect(back[2]).toBe(back[0]);
  });

  test("that is not registered is named, in writing and in reading", () => {
    expect(() => encodeValue([new (class Other extends Point {})()])).toThrow("an instance of Other");
    const bytes = Buffer.from(encodeValue(new Point(1)).toString("latin1").replace("Point", "Paint"), "latin1");
    expect(() => decodeValue(bytes)).toThrow('an instance of "Paint", and registerClass()');
  });

  test("whose instance holds itself is refused, and so are bad arguments", () => {
    const point = new Point(0);
    point.x = [point];
    expect(() => encodeValue(point)).toThrow("a Point that holds itself");
    expect(() => registerClass("Point", Point, {})).toThrow("save(instance)");
  });
});

test("a value that is nested too deeply is refused with that reason", () => {
  let value = {};
  for (let depth = 0; depth < 100_000; depth++) value = { value };
  expect(() => encodeValue(value)).toThrow("nested too deeply");
});

// Queries are filed in Redis under these bytes, so servers of two releases have to agree on them.
test("plain data has the bytes that cbor-x writes", () => {
  const encoder = new Encoder({ useRecords: false, variableMapSize: true });
  const number = fc.oneof(fc.double({ noNaN: true }), fc.integer(), fc.maxSafeInteger()).map((each) => each + 0);
  const text = fc.string({ unit: "grapheme", maxLength: 300, size: "max" });
  const leaf = fc.oneof(number, text, fc.string(), fc.constantFrom(null, undefined, true, false));
  const list = fc.array(leaf, { maxLength: 80, size: "max" });
  const record = fc.array(fc.tuple(fc.stringMatching(/^[a-z]{1,6}$/), leaf)).map(Object.fromEntries);
  fc.assert(
    fc.property(fc.array(fc.oneof(list, record), { maxLength: 3 }), (value) => {
      expect(encodeValue(value).toString("hex")).toBe(encoder.encode(value).toString("hex"));
    }),
    { seed: 5, numRuns: 100, examples: [[["é".repeat(70_000), 2 ** 32 - 1, 2 ** 32, -(2 ** 31), -(2 ** 31) - 1]]] },
  );
});

test("a value that is written over its last version has the bytes that it has alone", () => {
  const edit = fc.record({ at: fc.nat(8), removed: fc.nat(2), added: fc.array(anything, { maxLength: 2 }) });
  fc.assert(
    fc.property(fc.array(anything), fc.array(edit, { minLength: 1, maxLength: 4 }), (list, edits) => {
      const value = { list: [...list], bytes: new Uint8Array(2), again: list[0] };
      let last = { tokens: tokensOf(value), bytes: encodeValue(value).toString("latin1") };
      for (const { at, removed, added } of edits) {
        value.list.splice(at, removed, ...added);
        value.bytes[0] = at;
        const tokens = tokensOf(value);
        last = { tokens, bytes: encodeTokens("", tokens, last) };
        expect(last.bytes).toBe(encodeValue(value).toString("latin1"));
      }
    }),
    { seed: 6, numRuns: 300 },
  );
});
