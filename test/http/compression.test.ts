import { once } from "node:events";
import { get } from "node:http";
import { buffer } from "node:stream/consumers";
import { brotliDecompressSync, createGunzip, gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { serverWith } from "../server/production-app.ts";
import { useApp } from "../support/app.ts";

const app = useApp({ fixture: "production", mode: "build" });

async function ask(url, headers = {}) {
  const [response] = await once(get(url, { headers: { "accept-encoding": "gzip, br", ...headers } }), "response");
  return response;
}

const encodingOf = async (url, headers?) => (await ask(url, headers)).resume().headers["content-encoding"];

test.each([
  ["gzip, br", "br", brotliDecompressSync],
  ["br;q=0, gzip", "gzip", gunzipSync],
  ["identity", undefined, (bytes) => bytes],
  ["identity, gzip;q=0.1", undefined, (bytes) => bytes],
])("with accept-encoding: %s, a page and an endpoint's text come as %s", async (accepted, encoding, decode) => {
  for (const [path, ending] of [
    ["/heavy", /<\/html>\s*$/],
    ["/text?size=2200", /again\. $/],
  ]) {
    const response = await ask(app.url(path), { "accept-encoding": accepted });
    expect(response.headers["content-encoding"]).toBe(encoding);
    expect(response.headers.vary).toContain("accept-encoding");
    expect(decode(await buffer(response)).toString()).toMatch(ending);
  }
});

test.each([
  ["is small", "size=100"],
  ["is no text", "content-type=image/png"],
  ["is a stream of events", "content-type=text/event-stream"],
  ["has a strong ETag", 'etag="1"'],
  ["is a range", "content-range=bytes 0-1999/9000"],
  ["forbids it", "cache-control=no-transform"],
])("an answer that %s stays as it is", async (_, query) => {
  expect(await encodingOf(app.url(`/text?${query}`))).toBeUndefined();
});

test("an answer names accept-encoding in its vary once, and HEAD has the headers of GET", async () => {
  expect((await ask(app.url("/text?vary=Accept-Encoding"))).resume().headers.vary).toBe("Accept-Encoding");
  const head = await fetch(app.url("/heavy"), { method: "HEAD", headers: { "accept-encoding": "gzip" } });
  expect(head.headers.get("content-encoding")).toBe("gzip");
});

test("a request that another site has caused, with the user's cookies, gets no compression", async () => {
  const headers = { "sec-fetch-site": "cross-site" };
  expect(await encodingOf(app.url("/heavy"), headers)).toBe("br");
  expect(await encodingOf(app.url("/heavy"), { ...headers, cookie: "a=b" })).toBeUndefined();
});

test("a slow stream's pieces arrive as they are written", async () => {
  const response = await ask(app.url("/text?slow=1&size=3"), { "accept-encoding": "gzip" });
  expect(String(await once(response.pipe(createGunzip()), "data"))).toBe("The");
  response.destroy();
});

test("compress: false leaves it to a proxy", async () => {
  const server = await serverWith(app, {}, { NO_COMPRESSION: "1" });
  expect(await encodingOf(server.url("/heavy"))).toBeUndefined();
});
