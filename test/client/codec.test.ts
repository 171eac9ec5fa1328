import fc from "fast-check";
import { expect, test } from "vitest";
import { decode, encode } from "../../client/foundation/codec.ts";
import { decodeFrame, encodeFrame } from "../../src/live/wire/frames.ts";

const edges = [23, 24, 255, 256, 65_535, 65_536, 2 ** 31, 2 ** 32 - 1, 2 ** 32, Number.MAX_SAFE_INTEGER];
const text = fc.oneof(
  fc.string({ unit: "binary" }),
  fc.constantFrom(...edges.slice(0, 6).map((length) => "é".repeat(length >> 1) + "x".repeat(length & 1)), "\ufeffa"),
);
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      fc.constantFrom(null, true, false, ...edges, ...edges.map((edge) => -edge), ...edges.map((edge) => -edge - 1)),
      fc.integer(),
      fc.double().filter((number) => !Object.is(number, -0)),
      text,
      fc.uint8Array(),
    ),
    fc.array(tie("value"), { maxLength: 30 }),
    fc
      .dictionary(fc.string(), tie("value"), { noNullPrototype: true })
      .filter((map) => !Object.hasOwn(map, "__proto__")),
  ),
}));

const show = (item) => JSON.stringify(item, (_, part) => describe(part));
function describe(part) {
  if (part?.type === "Buffer") return `bytes ${part.data}`;
  return part instanceof Uint8Array ? `bytes ${[...part]}` : typeof part === "number" ? `number ${part}` : part;
}

const toClient = (frame) => decode(new Uint8Array(encodeFrame(frame)).buffer);
const toServer = (data) => decodeFrame(encode([2, "name", data]), 20)[2];

test("the client reads whatever cbor-x writes", () => {
  fc.assert(
    fc.property(value, (item) => void expect(show(toClient([item]))).toBe(show([item]))),
    { seed: 1, numRuns: 200 },
  );
});

test("cbor-x reads whatever the client writes", () => {
  fc.assert(
    fc.property(value, (item) => void expect(show(toServer(item))).toBe(show(item))),
    { seed: 2, numRuns: 200 },
  );
});

test("long arrays pass both ways, and undefined becomes null", () => {
  const long = Array.from({ length: 70_000 }, (_, index) => index);
  expect(show([toClient(long), toServer(long)])).toBe(show([long, long]));
  expect([toClient([undefined]), toServer([undefined])]).toEqual([[null], [null]]);
});
