import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Sealer } from "../../src/foundation/seal.ts";
import { SessionCookies } from "../../src/session/session-cookie.ts";

const DAY = 86_400_000;
const SECRET = "a fixed secret for the format test, 1";
const SEALED_AT = Date.UTC(2026, 0, 1);
/** Browsers hold cookies like this one. If it stops opening, an upgrade logs every user out. */
const FORMAT_1 =
  "pagewire=AUrDATBQ52ZX17K0Aw1U8TukEkzkJcckIlols0fTeLWbuvmBU795czCoZX9_0EiRf0fT7p_Tm2shsqvOeMsg23jvruLWsXBr9ZP75jK73S9_9CWpVuhypxNr66Sr";

const cookiesWith = (...secrets) => new SessionCookies(new Sealer(secrets), {}, "/", 30 * DAY);

beforeEach(() => void vi.useFakeTimers({ now: SEALED_AT + DAY }));
afterEach(() => void vi.useRealTimers());

test("a cookie of format 1 opens", () => {
  const session = cookiesWith(SECRET).read(FORMAT_1);
  expect([session.get("user"), session.get("roles"), session.renew]).toEqual(["Zoë", ["admin"], false]);
  expect(session.state).toMatchObject({ id: "da1te9xCurpfDJ0hZlSp", expires: SEALED_AT + 30 * DAY });
});

test("a cookie is renewed under an old secret and in the second half of its life, and then expires", () => {
  expect(cookiesWith("a new secret", SECRET).read(FORMAT_1).renew).toBe(true);
  vi.setSystemTime(SEALED_AT + 16 * DAY);
  const session = cookiesWith(SECRET).read(FORMAT_1);
  expect([session.get("user"), session.renew]).toEqual(["Zoë", true]);
  vi.setSystemTime(SEALED_AT + 31 * DAY);
  expect([session.get("user"), cookiesWith(SECRET).read(FORMAT_1).get("user")]).toEqual([undefined, undefined]);
});

test("a damaged cookie, or one under another secret, is no session", () => {
  const damaged = [FORMAT_1.slice(0, -1), FORMAT_1.replace("Aw1U", "Aw2U"), "pagewire=", "pagewire=%", "=;;"];
  for (const header of damaged) expect(cookiesWith(SECRET).read(header).state.id).toBe("");
  expect(cookiesWith("another secret").read(FORMAT_1).state.id).toBe("");
});

test("the largest session fits a browser's 4,096 bytes, and is Secure over HTTPS", () => {
  const cookies = cookiesWith(SECRET);
  const session = cookies.read(undefined);
  session.set("k", "é".repeat(1446));
  expect(() => session.set("k", "é".repeat(1447))).toThrow(/too large/);
  const header = cookies.write(session, new URL("https://example.com"));
  expect(header.length).toBeLessThanOrEqual(4096);
  expect(header).toMatch(/; HttpOnly; Secure; SameSite=Lax$/);
  expect(cookies.read(header).get("k")).toHaveLength(1446);
});
