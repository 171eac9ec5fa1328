import { afterEach, expect, test, vi } from "vitest";
import { fromWeb } from "../../src/http/request/incoming.ts";
import { checkConfig } from "../../src/routing/config.ts";
import { Site } from "../../src/routing/site.ts";

afterEach(() => void vi.unstubAllEnvs());

function serverWith(trustProxy) {
  const warnings: string[] = [];
  const logger = { warn: (_, message) => warnings.push(message) };
  const manifest = { dev: false, base: "/shop/", files: [], clientVersion: "", scripts: [], styles: [] };
  const site = new Site(manifest, checkConfig({ trustProxy, logger }), () => ["a secret"]);
  const read = (headers, host = "shop.example") => fromWeb(new Request(`http://${host}/cart`, { headers }), site);
  return { read, warnings };
}

const FLY = { "fly-client-ip": "192.0.2.1", "x-forwarded-for": "203.0.113.9, 192.0.2.1, 198.51.100.7" };
const OTHER_HOST = { "x-forwarded-host": "other.example" };
const ALB = { ...OTHER_HOST, "x-amzn-trace-id": "Root=1-67891233-abcdef012345678912345678" };

test.each([
  [true, "shop", "192.0.2.1"],
  [{ host: true }, "shop", "192.0.2.1"],
  [3, "shop", "203.0.113.9"],
  [{ proxies: 3 }, "shop", "203.0.113.9"],
  [false, "shop", ""],
  [true, undefined, "198.51.100.7"],
  [{ addressHeader: "Fly-Client-IP" }, undefined, "192.0.2.1"],
  [{ addressHeader: "cf-connecting-ip" }, undefined, "198.51.100.7"],
  [{ addressHeader: "x-forwarded-for", proxies: 2 }, undefined, "192.0.2.1"],
])("trustProxy %j, with FLY_APP_NAME %s, gives the address %j", (trustProxy, name, address) => {
  vi.stubEnv("FLY_APP_NAME", name);
  expect(serverWith(trustProxy).read(FLY).clientAddress).toBe(address);
});

test.each([
  ["192.0.2.1:8080", "192.0.2.1"],
  ["[2001:db8::1]:8080", "2001:db8::1"],
  ["2001:db8::1:8080", "2001:db8::1:8080"],
  ["::ffff:192.0.2.1", "::ffff:192.0.2.1"],
])("the forwarded %s is the address %s", (entry, address) => {
  expect(serverWith(true).read({ "x-forwarded-for": `203.0.113.9, ${entry}` }).clientAddress).toBe(address);
});

test.each([
  [2, "https, http", "https:"],
  [2, "https", "https:"],
  [{ proxies: 2 }, "http,https,http", "https:"],
  [true, "https, http", "http:"],
  [true, "HTTPS", "https:"],
])("trustProxy %j reads the protocols %j as %s", (trustProxy, protocols, protocol) => {
  expect(serverWith(trustProxy).read({ "x-forwarded-proto": protocols }).url.protocol).toBe(protocol);
});

test.each([
  [true, ALB, "shop.example", "shop.example"],
  [2, ALB, "shop.example:8443", "shop.example:8443"],
  [true, ALB, "10.0.0.1:3000", "other.example"],
  [true, ALB, "[::ffff:10.0.0.1]:3000", "other.example"],
  [true, ALB, "app:3000", "other.example"],
  [true, OTHER_HOST, "shop.example", "other.example"],
])("trustProxy %j with %j for %s takes the host %s, and warns once", (trustProxy, headers, host, expected) => {
  const { read, warnings } = serverWith(trustProxy);
  expect(read(headers, host).url.host).toBe(expected);
  read({ "x-forwarded-host": "third.example" });
  expect(warnings).toEqual([expect.stringContaining("trustProxy: { host: true }")]);
  expect(warnings[0]).not.toContain("example");
});

test("the object form believes the host and the prefix only if told to, and neither it nor an equal host warns", () => {
  const headers = { ...ALB, "x-forwarded-prefix": "/shop" };
  const [wary, trusting, plain] = [{}, { host: true }, true].map(serverWith);
  expect(wary.read(headers).url.href).toBe("http://shop.example/cart");
  expect(trusting.read(headers).url.href).toBe("http://other.example/shop/cart");
  expect(plain.read({ ...headers, "x-forwarded-host": "Shop.example" }).url.href).toBe("http://shop.example/shop/cart");
  expect([wary, trusting, plain].flatMap(({ warnings }) => warnings)).toEqual([]);
});

test.each([
  [{ hops: 2 }, 'no option "hops"'],
  [{ proxies: 0 }, "trustProxy.proxies"],
  [{ proxies: 1.5 }, "trustProxy.proxies"],
  [{ addressHeader: "Fly Client IP" }, "trustProxy.addressHeader"],
  [{ host: "shop.example" }, "trustProxy.host"],
  [["10.0.0.1"], "no list of addresses"],
])("trustProxy %j stops the start", (trustProxy, message) => {
  expect(() => serverWith(trustProxy)).toThrow(message);
});
