import { mkdtempSync, readdirSync, rmSync, truncateSync, utimesSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { fileResponse, html, json } from "pagewire";
import { jsx } from "pagewire/jsx-runtime";
import { afterAll, describe, expect, test } from "vitest";
import { useApp } from "../support/app.ts";
import { writeNested } from "../support/app-folder.ts";
import { send } from "./requests.ts";

const large = Buffer.from(Array.from({ length: 1_500_000 }, (_, index) => index % 251));

describe("static files", () => {
  const text = "body { color: red }\n".repeat(100);
  const app = useApp({
    mode: "build",
    files: {
      // With nothing to prerender and no sitemap, the build would fail if it ran this.
      "pages/_app.ts":
        'if (!process.env.PORT) throw new Error("ran at build");\n// No sitemap: none is wanted.\nexport default { sitemap: false };',
      "pages/index.tsx": 'import "./a.css";\nexport const prerender = false;\nexport default () => <h1>home</h1>;',
      "pages/a.css": "h1 { color: red }",
      "public/site.css": text,
      "public/film.mp4": large,
      "public/empty.txt": "",
      "public/é 1.txt": "accent",
      "public/.env": "hidden",
      "public/.git/config": "hidden",
      "public/.well-known/security.txt": "contact",
      "public/.well-known/.hidden": "hidden",
    },
  });
  const get = (path, headers?) => send(app, path, { headers });

  test("a public file is checked again by its ETag, and a hashed one is kept for good", async () => {
    const { headers } = await get("/site.css");
    expect(headers).toMatchObject({ "cache-control": "no-cache", "content-type": "text/css; charset=utf-8" });
    const again = await get("/site.css", { "if-none-match": `"other", W/${headers.etag}` });
    expect(again).toMatchObject({ status: 304, text: "", headers: { etag: headers.etag, vary: "Accept-Encoding" } });
    const asset = /href="(\/_pagewire\/assets\/[^"]+)"/.exec((await get("/")).text)?.[1];
    expect((await get(asset)).headers["cache-control"]).toBe("public, max-age=31536000, immutable");
  });

  test("the ETag follows the content, not the time", async () => {
    const { etag } = (await get("/%C3%A9%201.txt")).headers;
    utimesSync(join(app.root, "dist/client/é 1.txt"), 1, 1);
    expect((await get("/%C3%A9%201.txt", { "if-none-match": etag })).status).toBe(304);
    app.write("dist/client/é 1.txt", "change");
    expect((await get("/%C3%A9%201.txt", { "if-none-match": etag })).text).toBe("change");
  });

  test.each([
    ["gzip, deflate, br", "br", brotliDecompressSync],
    ["br;q=0.5, gzip", "gzip", gunzipSync],
    ["*, br; q=0", "gzip", gunzipSync],
    ["identity", undefined, (bytes) => bytes],
  ])("Accept-Encoding: %s gets %s", async (accepted, encoding, unpack) => {
    const { headers, bytes } = await get("/site.css", { "accept-encoding": accepted });
    expect([headers["content-encoding"], headers.vary]).toEqual([encoding, "Accept-Encoding"]);
    expect(String(unpack(bytes))).toBe(text);
    expect(headers.etag === (await get("/site.css")).headers.etag).toBe(!encoding);
  });

  test("a large file arrives whole, or by range", async () => {
    expect((await get("/film.mp4", { "accept-encoding": "br" })).bytes.equals(large)).toBe(true);
    const part = await get("/film.mp4", { range: "bytes=60000-199999" });
    expect([part.status, part.headers["content-range"]]).toEqual([206, "bytes 60000-199999/1500000"]);
    expect(part.bytes.equals(large.subarray(60_000, 200_000))).toBe(true);
  });

  test("HEAD tells the size, and other methods get 405", async () => {
    const head = await send(app, "/film.mp4", { method: "HEAD" });
    expect(head).toMatchObject({ text: "", headers: { "content-length": "1500000", "content-type": "video/mp4" } });
    expect(await send(app, "/film.mp4", { method: "POST" })).toMatchObject({
      status: 405,
      headers: { allow: "GET, HEAD" },
    });
    expect(await get("/empty.txt")).toMatchObject({ status: 200, headers: { "content-length": "0" } });
  });

  test("no dotfile but .well-known is served, and nothing outside the folder", async () => {
    expect((await get("/.well-known/security.txt")).text).toBe("contact");
    for (const path of ["/.env", "/.git/config", "/.well-known/.hidden", "/..%2Fserver%2Findex.js", "/_pagewire"]) {
      expect((await get(path)).status, path).toBe(404);
    }
  });
});

describe("fileResponse", () => {
  const folder = mkdtempSync(join(tmpdir(), "pagewire-files-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const root = join(folder, "root");
  writeNested(join(root, "digits.txt"), "0123456789");
  writeNested(join(folder, "root-other/secret.txt"), "secret");
  const respond = (headers = {}, options = {}, path = "digits.txt") =>
    fileResponse(path, new Request("http://localhost/", { headers }), { root, ...options });

  test.each([
    ["bytes=2-4", 206, "234", "bytes 2-4/10"],
    ["bytes=8-", 206, "89", "bytes 8-9/10"],
    ["bytes=-3", 206, "789", "bytes 7-9/10"],
    ["bytes=-30", 206, "0123456789", "bytes 0-9/10"],
    ["bytes=5-99", 206, "56789", "bytes 5-9/10"],
    ["bytes=10-", 416, "", "bytes */10"],
    ["bytes=0-1,5-6", 200, "0123456789", null],
    ["bytes=x", 200, "0123456789", null],
    ["lines=1-2", 200, "0123456789", null],
  ])("Range: %s gets %i", async (range, ...expected) => {
    const response = await respond({ range });
    expect([response.status, await response.text(), response.headers.get("content-range")]).toEqual(expected);
  });

  test("conditions are checked against the ETag and the date", async () => {
    const { etag, "last-modified": date } = Object.fromEntries((await respond()).headers);
    const cases = [
      [{ "if-none-match": etag }, 304],
      [{ "if-modified-since": date }, 304],
      [{ "if-none-match": '"old"', "if-modified-since": date }, 200],
      [{ "if-match": '"old"' }, 412],
      [{ "if-unmodified-since": new Date(0).toUTCString() }, 412],
      [{ range: "bytes=1-", "if-range": etag }, 206],
      [{ range: "bytes=1-", "if-range": '"old"' }, 200],
    ];
    for (const [headers, status] of cases)
      expect((await respond(headers)).status, JSON.stringify(headers)).toBe(status);
  });

  test.each([
    [{ download: true }, 'attachment; filename="digits.txt"'],
    [{ name: "é (1).pdf" }, `inline; filename="_ (1).pdf"; filename*=UTF-8''%C3%A9%20%281%29.pdf`],
    [{ name: '../a"\r\nb: c' }, `inline; filename=".._a___b: c"; filename*=UTF-8''.._a%22__b%3A%20c`],
    [{}, null],
  ])("%j names the file safely", async (options, header) => {
    expect((await respond({}, options)).headers.get("content-disposition")).toBe(header);
  });

  test.each(["none.txt", ".", "digits.txt/x", "../root-other/secret.txt", "a\0b", "x".repeat(300)])(
    "path %# is not found",
    (path) => expect(respond({}, {}, path)).rejects.toMatchObject({ status: 404 }),
  );

  test("a response that is dropped or cancelled leaves no file open", async () => {
    writeNested(join(root, "large"), large);
    const before = readdirSync("/dev/fd").length;
    for (let round = 0; round < 20; round++) {
      await respond({}, {}, "large");
      const reader = (await respond({}, {}, "large")).body.getReader();
      await reader.read();
      await reader.cancel();
    }
    expect(readdirSync("/dev/fd").length).toBeLessThanOrEqual(before);
  });

  test("a file that shrinks while it is sent fails rather than ends early", async () => {
    writeNested(join(root, "shrinks"), large);
    const response = await respond({}, {}, "shrinks");
    truncateSync(join(root, "shrinks"), 5);
    await expect(response.arrayBuffer()).rejects.toThrow("became shorter");
  });
});

test("json and html take a status and headers, and html gives a document its doctype", async () => {
  const problem = json(null, { status: 422, headers: { "content-type": "application/problem+json" } });
  expect([problem.status, problem.headers.get("content-type")]).toEqual([422, "application/problem+json"]);
  expect(() => json(undefined)).toThrow("json() cannot send undefined");
  expect(await html("<b>a</b>").text()).toBe("<b>a</b>");
  expect(await html(jsx("html", { lang: "en" })).text()).toBe('<!doctype html><html lang="en"></html>');
});
