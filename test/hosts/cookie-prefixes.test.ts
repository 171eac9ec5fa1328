import { parseSetCookie } from "cookie";
import { expect, test } from "vitest";
import { Sealer } from "../../src/foundation/seal.ts";
import { SessionCookies } from "../../src/session/session-cookie.ts";

const cookiesWith = (options) => new SessionCookies(new Sealer(["a secret"]), options, "/shop/", 1000);

test.each([
  ["__Host-id", "/", true],
  ["__host-id", "/", true],
  ["__Secure-id", "/shop/", true],
  ["id", "/shop/", undefined],
])("%s is set and deleted for the path %s, also behind a proxy that ends TLS", (name, path, secure) => {
  const cookies = cookiesWith({ name });
  const session = cookies.read(undefined);
  for (const change of [() => session.set("user", "ann"), () => session.clear()]) {
    change();
    const cookie = parseSetCookie(cookies.write(session, new URL("http://shop.example")));
    expect([cookie.path, cookie.secure]).toEqual([path, secure]);
  }
});

test("options for which browsers would drop the cookie stop the start", () => {
  expect(() => cookiesWith({ name: "__Host-id", domain: "shop.example" })).toThrow(/Remove cookie.domain/);
  for (const name of ["__Host-id", "__Secure-id"])
    expect(() => cookiesWith({ name, secure: false })).toThrow(/Remove cookie.secure/);
  expect(() => cookiesWith({ name: "__Secure-id", domain: "shop.example" })).not.toThrow();
});
