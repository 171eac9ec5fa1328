import fc from "fast-check";
import { changeUrl, href, joinUrl, normalizeUrl, parseUrl } from "pagewire";
import { expect, test } from "vitest";
import { checkExports } from "../../src/routing/files.ts";
import { Pattern } from "../../src/routing/pattern.ts";
import { RouteTable } from "../../src/routing/table.ts";
import { canonicalPath } from "../../src/url/canonical-path.ts";

test.each([
  ["example.com:8080/a", "https://example.com:8080/a"],
  ["localhost:3000", "https://localhost:3000/"],
  [" //example.com?q ", "https://example.com/?q"],
  ["[::1]:80/a", "https://[::1]:80/a"],
  ["ada:secret@example.com", "https://ada:secret@example.com/"],
  ["example.com/?to=http://other", "https://example.com/?to=http://other"],
  ["bücher.example/é", "https://xn--bcher-kva.example/%C3%A9"],
  ["redis://:a@host:1/0", "redis://:a@host:1/0"],
  ["mailto:ada@example.com", "mailto:ada@example.com"],
  ["tel:5551234", "tel:5551234"],
])("parseUrl reads %s", (text, expected) => expect(parseUrl(text).href).toBe(expected));

test("parseUrl takes another default scheme, or a base", () => {
  expect(parseUrl("localhost:3000", { scheme: "ws" }).href).toBe("ws://localhost:3000/");
  expect(parseUrl("../b?c", { base: "example.com/x/y/z" }).href).toBe("https://example.com/x/b?c");
});

test.each([
  ["", "it is empty"],
  ["./a", "it has no host"],
  ["http://", "it has no host"],
  ["example.com:99999", 'the port "99999"'],
  ["example.com:80a/b", 'the port "80a"'],
  ["exa mple.com", 'the host "exa mple.com"'],
  [undefined, "not undefined"],
])("parseUrl says what is wrong with %j", (text, fault) => expect(() => parseUrl(text)).toThrow(fault));

test.each([
  [{ scheme: "redis:" }, "redis://example.com:8080/a?x=1&y=2#h"],
  [{ host: "other.example" }, "https://other.example:8080/a?x=1&y=2#h"],
  [{ port: null, hash: null, query: null }, "https://example.com/a"],
  [{ path: "b?c", query: "z" }, "https://example.com:8080/b%3Fc?z#h"],
  [{ query: { x: "a&b", y: null, z: [1, 2] } }, "https://example.com:8080/a?x=a%26b&z=1&z=2#h"],
  [{ username: "a", password: "%@" }, "https://a:%25%40@example.com:8080/a?x=1&y=2#h"],
])("changeUrl applies %j to a copy", (parts, expected) => {
  const url = new URL("https://example.com:8080/a?x=1&y=2#h");
  expect([changeUrl(url, parts).href, url.href]).toEqual([expected, "https://example.com:8080/a?x=1&y=2#h"]);
});

test.each([
  [{ port: 70_000 }, "0 to 65535"],
  [{ host: "a/b" }, "is not a host"],
  [{ host: "a<b" }, "is not valid"],
  [{ scheme: "1x" }, "is not a scheme"],
  [{ pathname: "/" }, 'no part "pathname"'],
])("changeUrl refuses %j", (parts, fault) => expect(() => changeUrl("example.com", parts)).toThrow(fault));

test("joinUrl adds escaped parts, and never leaves its base", () => {
  expect(joinUrl("example.com/api/?k=1", "/a b/", 7, "%2e%2e", "c?/").href).toBe(
    "https://example.com/api/a%20b/7/%252e%252e/c%3F/?k=1",
  );
  expect(joinUrl("example.com/api", "//other.example").href).toBe("https://example.com/api/other.example");
  expect(() => joinUrl("example.com/api", "a/../..")).toThrow('does not take ".."');
  expect(() => joinUrl("example.com", undefined)).toThrow("not undefined");
  expect(() => joinUrl("mailto:a@example.com", "b")).toThrow("has no host or path");
});

test("normalizeUrl gives one spelling and leaves the query alone", () => {
  expect(normalizeUrl("HTTP://Example.COM:80//a/./x/../%62%2f/?b=%7e&a#").href).toBe(
    "http://example.com/a/b%2F?b=%7e&a",
  );
  expect(() => normalizeUrl("example.com/%zz")).toThrow("invalid escape");
});

test("a canonical path is its own canonical form, so no redirect loops", () => {
  const piece = fc.constantFrom(..."/\\.a é%^|", "%2e", "%2F", "%5c", "%41", "%25", "..", "%c3%a9");
  const settles = fc.property(fc.array(piece), (pieces) => {
    const once = canonicalPath(`/${pieces.join("")}`);
    if (once !== undefined) expect(canonicalPath(once)).toBe(once);
  });
  fc.assert(settles, { seed: 1, numRuns: 2000 });
});

test("any text survives href and matching, at a URL that needs no redirect", () => {
  const text = fc.string({ unit: "grapheme", minLength: 1 }).filter((id) => !/^\.\.?$|\0/.test(id));
  const survives = fc.property(text, (id) => {
    const path = href("/users/[id]", { id });
    expect(canonicalPath(path)).toBe(path);
    expect(new Pattern("/users/[id]").match(path.slice(1).split("/").map(decodeURIComponent))).toEqual({ id });
  });
  fc.assert(survives, { seed: 1, numRuns: 500 });
  expect(() => href("/users/[id]", {})).toThrow('needs the parameter "id"');
  expect(() => href("/users/[id]", { id: ".." })).toThrow("cannot be a part");
});

test("parameters within one segment match as a lazy regular expression would", () => {
  const pattern = new Pattern("/a[x]-[y][z]-a");
  const agrees = fc.property(fc.string({ unit: fc.constantFrom("a", "-", "😀"), maxLength: 9 }), (middle) => {
    for (const text of [middle, `a${middle}-a`]) {
      const groups = /^a(?<x>.+?)-(?<y>.+?)(?<z>.+?)-a$/u.exec(text)?.groups;
      expect(pattern.match([text])).toEqual(groups && { ...groups });
    }
  });
  fc.assert(agrees, { seed: 1, numRuns: 1000 });
});

test.each([
  [["a.tsx", "a/index.tsx"], "pages/a.tsx and pages/a/index.tsx conflict"],
  [["[a].tsx", "(g)/[b].tsx"], "pages/[a].tsx and pages/(g)/[b].tsx conflict"],
  [["_layout.tsx", "_layout.jsx"], "pages/_layout.tsx and pages/_layout.jsx conflict"],
  [["[a]/[a].tsx"], "pages/[a]/[a].tsx is not a valid route"],
  [["[...a]/b.tsx"], "must come last"],
])("the files %j are refused by name", (paths, fault) => {
  expect(() => new RouteTable(paths.map((path) => ({ path, exports: ["default"] })))).toThrow(fault);
});

test("a misspelt export is named with its file and the likely word", () => {
  expect(() => checkExports("a.tsx", ["default", "loader"])).toThrow(/pages\/a.tsx .*"loader". Did you mean "load"/);
  expect(() => checkExports("a.ts", ["get"])).toThrow('Did you mean "GET"');
});

test("a bare path stays one through every helper", () => {
  const urls = [
    parseUrl("/a?x=1#top"),
    changeUrl("/a?x=1", { query: { y: 2 }, hash: "end" }),
    joinUrl("/a/?x=1", "b c"),
    normalizeUrl("/a//./%62/?"),
    parseUrl("../c", { base: "/a/b/" }),
    changeUrl(parseUrl("/a"), { path: "//host" }),
    parseUrl("/\t/host"),
  ];
  expect(urls.map(String)).toEqual(["/a?x=1#top", "/a?x=1&y=2#end", "/a/b%20c?x=1", "/a/b", "/a/c", "/host", "/host"]);
  expect([urls[0].href, urls[0].origin, urls[0].searchParams.get("x")]).toEqual(["/a?x=1#top", "", "1"]);
  expect(new URL(urls[0], "http://example.com").href).toBe("http://example.com/a?x=1#top");
  expect(changeUrl("/a", { host: "example.com" }).href).toBe("https://example.com/a");
  expect(() => changeUrl("/a", { port: 80 })).toThrow("Give it a host too");
});
