import { decode } from "cbor-x";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ACK, EVENT, HELLO, MESSAGE, SIGNAL } from "../../runtime/protocol.ts";
import { decodeFrame, ProtocolError, readFrame } from "../../src/live/wire/frames.ts";
import { encodeFrame } from "../support/wire.ts";

const DEPTH = 8;
const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
const key = fc.string().filter((name) => name !== "__proto__");
const { data } = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      fc.integer(),
      fc.double().filter((value) => !Object.is(value, -0)),
      fc.string({ unit: "binary" }),
      fc.boolean(),
      fc.constant(null),
    ),
    fc.array(tie("data"), { maxLength: 4 }),
    fc.dictionary(key, tie("data"), { maxKeys: 4, noNullPrototype: true }),
  ),
}));
const frame = fc.oneof(
  fc.tuple(fc.constant(EVENT), fc.nat(), fc.dictionary(key, data, { maxKeys: 4, noNullPrototype: true })),
  fc.tuple(fc.constantFrom(MESSAGE, SIGNAL), fc.string(), data),
  fc.tuple(fc.constant(ACK), fc.nat()),
);

function isPlain(value, depth) {
  if (value === null || value instanceof Uint8Array) return true;
  if (typeof value !== "object") return ["string", "number", "boolean"].includes(typeof value);
  const plain = Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
  return plain && depth > 0 && Object.values(value).every((item) => isPlain(item, depth - 1));
}

function isRefusedOrPlain(bytes) {
  try {
    const decoded = decodeFrame(bytes, DEPTH);
    return [HELLO, EVENT, MESSAGE, ACK, SIGNAL].includes(readFrame(decoded).kind) && isPlain(decoded, DEPTH);
  } catch (error) {
    return error instanceof ProtocolError;
  }
}

test("a well-formed frame decodes to what was sent", () => {
  const survives = (sent) => void expect(decodeFrame(encodeFrame(sent), DEPTH)).toEqual(sent);
  fc.assert(fc.property(frame, survives), { seed: 1, numRuns: 1000 });
});

test("random bytes are refused, or are plain data", () => {
  const start = fc.constantFrom("", "83 02 60", "83 01 02 a1 61 61");
  const holds = (prefix, bytes) => isRefusedOrPlain(Buffer.concat([hex(prefix), bytes]));
  fc.assert(fc.property(start, fc.uint8Array({ maxLength: 12 }), holds), { seed: 2, numRuns: 20_000 });
});

test("a frame with bytes changed, added or removed is refused, or is plain data", () => {
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.uint8Array({ maxLength: 2 })), {
    minLength: 1,
    maxLength: 3,
  });
  const holds = (sent, changes) => {
    const bytes = [...encodeFrame(sent)];
    for (const [at, removed, added] of changes) bytes.splice(at % (bytes.length + 1), removed, ...added);
    return isRefusedOrPlain(Buffer.from(bytes));
  };
  fc.assert(fc.property(frame, edits, holds), { seed: 3, numRuns: 10_000 });
});

test.each([
  ["a date", "c1 00", Date],
  ["a set", "d90102 80", Set],
  ["a regular expression", "d81b 82 66526567457870 6161", RegExp],
])("the tag for %s, which cbor-x would build, is refused", (_, item, Class) => {
  expect(decode(hex(item))).toBeInstanceOf(Class);
  expect(() => decodeFrame(hex(`83 02 60 ${item}`), DEPTH)).toThrow(ProtocolError);
});

test.each([
  "9a ffffffff",
  "ba 7fffffff",
  "7a 00100000",
  "5a ffffffff",
  "9b 0000000000000001 00",
  "9f ff",
  "f7",
  "f9 0000",
  "a1 00 00",
])("the item %s is refused", (item) =>
  expect(() => decodeFrame(hex(`83 02 60 ${item}`), DEPTH)).toThrow(ProtocolError),
);

test("a key named __proto__ sets no prototype", () => {
  const [, , decoded] = decodeFrame(hex(`83 01 02 a1 69${Buffer.from("__proto__").toString("hex")} a1 6161 01`), DEPTH);
  expect(Object.getPrototypeOf(decoded)).toBe(Object.prototype);
});

test.each([3, 3.5])("nesting is accepted up to a limit of %d and no further", (limit) => {
  expect(decodeFrame(encodeFrame([MESSAGE, "", [[]]]), limit)).toHaveLength(3);
  expect(() => decodeFrame(encodeFrame([MESSAGE, "", [[[]]]]), limit)).toThrow("maxFrameDepth");
});
