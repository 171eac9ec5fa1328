import { describe, expect, test } from "vitest";
import { modes, useApp } from "../support/app.ts";
import { send } from "./requests.ts";

describe.each(modes)("in %s", (mode) => {
  const app = useApp({ fixture: "routing", mode });
  const get = (path, headers?) => send(app, path, { headers });

  test.each([
    ["/", "home"],
    ["/pricing", "pricing"],
    ["/caf%C3%A9", "café"],
    ["/cafe%CC%81", "café"],
    ["/users/new", "new user"],
    ["/users/42", "id 42"],
    ["/users/42x", "login 42x"],
    ["/users/a%2Fb%20%25", "login a/b %"],
    ["/users/a/b/c.txt", "rest a/b/c.txt"],
    ["/dates/2026-03-01-b.ics", "date 2026|03|01-b"],
    ["/code-page", "/code/a%20b"],
  ])("%s shows its most specific page", async (path, heading) => {
    expect(await get(path)).toMatchObject({ status: 200, heading });
  });

  test.each([
    "/nowhere",
    "/_helper",
    "/_layout",
    "/(marketing)/pricing",
    "/year/26",
    "/users/a/..%2Fb",
    "/dates/1--.ics",
  ])("%s is not found", async (path) => {
    expect(await get(path)).toMatchObject({ status: 404, heading: "error 404 Not Found" });
  });

  test("a segment built to make matching backtrack is answered", async () => {
    expect((await get(`/dates/${"-".repeat(15_000)}`)).status).toBe(404);
  });

  test.each([
    ["/pricing/", "/pricing"],
    ["/users//42/?a=%zz&b=//+%2f", "/users/42?a=%zz&b=//+%2f"],
    ["/x/../%61dmin", "/admin"],
    ["/caf%c3%a9", "/caf%C3%A9"],
    ["//example.com/", "/example.com"],
    ["/\\example.com", "/example.com"],
  ])("%s is redirected to %s before any middleware", async (path, location) => {
    const { status, headers } = await get(path);
    expect([status, headers.location, headers["x-unwound"]]).toEqual([308, location, undefined]);
  });

  test.each(["/%zz", "/users/%", "/users/%C3", "/users/%00"])("%s gets the error page for 400", async (path) => {
    expect(await get(path)).toMatchObject({ status: 400, heading: expect.stringContaining("error 400") });
  });

  test("routes from code match by pattern, regular expression and method", async () => {
    expect((await get("/code/7")).text).toBe('{"read":"7"}');
    expect((await send(app, "/code/7", { method: "PUT" })).text).toBe('{"wrote":"7"}');
    expect((await get("/year/2026")).text).toBe('{"year":"2026"}');
    const refused = await send(app, "/code/7", { method: "DELETE" });
    expect([refused.status, refused.headers.allow]).toEqual([405, "GET, HEAD, PUT"]);
  });

  test("href builds a URL from a name, with a query and a hash", async () => {
    expect((await get("/api/href")).text).toBe("/users/7?tag=a&tag=b%26c#top");
  });

  test("middleware runs from the outside in and unwinds in reverse, around nested layouts", async () => {
    const { heading, headers, text } = await get("/nested");
    expect([heading, headers["x-unwound"]]).toEqual(["root&gt;nested", "nested, root"]);
    expect(text).toMatch(/id="root-layout".*title="from layout".*<h1/s);
  });

  test.each(["/admin", "/admin/export", "/admin/unknown"])("the guard of its folder covers %s", async (path) => {
    for (const method of ["GET", "HEAD", "POST", "DELETE"]) {
      expect(await send(app, path, { method })).toMatchObject({ status: 303, headers: { location: "/login" } });
    }
  });

  test("a guard lets its user through", async () => {
    expect((await get("/admin", { "x-user": "ada" })).heading).toBe("secret");
  });

  test.each([
    ["/fail/forbidden", 403, "error 403 &lt;b&gt;No&lt;/b&gt;"],
    ["/fail/missing", 404, "error 404 Not Found"],
    ["/fail/load", 500, "error 500 Internal Server Error"],
    ["/fail/render", 500, "error 500 Internal Server Error"],
    ["/nested/unknown", 404, "nested error 404"],
  ])("%s shows the nearest error page, inside layout and middleware", async (path, status, heading) => {
    const reply = await get(path);
    expect(reply).toMatchObject({ status, heading, text: expect.stringContaining("root-layout") });
    expect(reply.headers["x-unwound"]).toContain("root");
    if (mode === "build") expect(reply.text).not.toContain("private detail");
  });

  test("an error page that fails gives way to the built-in one, with the first status", async () => {
    expect(await get("/nested/gone")).toMatchObject({ status: 410, text: expect.stringContaining("It is gone") });
    await app.waitForOutput("the error page failed");
  });

  test("an error is logged with its place in the source, and reaches onError", async () => {
    await get("/fail/load");
    const line =
      app
        .read("pages/fail/[how].tsx")
        .split("\n")
        .findIndex((text) => text.includes("private detail")) + 1;
    await app.waitForOutput(`pages/fail/[how].tsx:${line}:`);
    await app.waitForOutput("hook: request private detail");
  });

  test("a redirect may be returned, from an endpoint and from load", async () => {
    expect(await get("/api/redirect")).toMatchObject({ status: 303, headers: { location: "/users/%C3%A9?a=1" } });
    expect(await get("/fail/returned")).toMatchObject({ status: 301, headers: { location: "/pricing" } });
  });

  test("an endpoint answers its methods, HEAD by its GET, and others with 405", async () => {
    const headers = { "content-type": "application/json", "x-count": "2", "content-length": "5" };
    expect(await get("/api/items")).toMatchObject({ status: 200, headers, text: "[1,2]" });
    expect(await send(app, "/api/items", { method: "HEAD" })).toMatchObject({ status: 200, headers, text: "" });
    const body = '{"a":"é"}';
    expect(await send(app, "/api/items", { method: "POST", body })).toMatchObject({ status: 201, text: body });
    const refused = await send(app, "/api/items", { method: "PUT" });
    expect([refused.status, refused.headers.allow]).toEqual([405, "GET, HEAD, POST"]);
  });

  test("a body over the limit gets 413, declared or not", async () => {
    for (const headers of [{}, { "transfer-encoding": "chunked" }]) {
      const reply = await send(app, "/api/items", { method: "POST", headers, body: "1".repeat(2000) });
      expect(reply).toMatchObject({ status: 413, text: expect.stringContaining("maxBodyBytes") });
    }
  });

  test("an endpoint's error is JSON for a program and the error page for a browser", async () => {
    expect(await get("/api/other")).toMatchObject({ status: 404, text: '{"status":404,"message":"No such kind"}' });
    expect((await get("/api/throws")).text).toBe('{"status":500,"message":"Internal Server Error"}');
    expect((await get("/api/other", { accept: "text/html" })).heading).toBe("error 404 No such kind");
  });

  test("an endpoint that returns nothing is named in the log", async () => {
    expect((await get("/api/nothing")).status).toBe(500);
    await app.waitForOutput("pages/api/[kind].tsx must return a Response");
  });

  test("html() keeps text as text", async () => {
    const headers = { "content-type": "text/html; charset=utf-8" };
    expect(await get("/api/html?text=<i>")).toMatchObject({ headers, text: "<p>&lt;i&gt;</p>" });
  });

  test("a file response keeps its range and name through middleware", async () => {
    expect(await get("/api/file", { range: "bytes=7-10" })).toMatchObject({
      status: 206,
      text: "file",
      headers: { "x-unwound": "root", "content-disposition": expect.stringContaining("%E5%A0%B1%E5%91%8A.txt") },
    });
  });

  test("public files and the client are served", async () => {
    expect((await get("/hello.txt")).text).toBe("Hello, file\n");
    const client = /src="([^"]*client\.js)"/.exec((await get("/")).text)?.[1];
    const { status, headers } = await get(client);
    expect([status, headers["cache-control"]]).toEqual([200, "public, max-age=31536000, immutable"]);
    expect((await get(client, { "if-none-match": headers.etag })).status).toBe(304);
  });

  test("forwarded headers are ignored without trustProxy", async () => {
    const headers = { "x-forwarded-for": "192.0.2.1", "x-forwarded-host": "example.com", "x-forwarded-proto": "https" };
    expect((await get("/api/who", headers)).text).toBe(`${app.url("")} 127.0.0.1`);
  });

  if (mode === "dev") {
    test("a page that is added or deleted takes effect, and its type with it, with no restart", async () => {
      app.write("pages/fresh/[id].tsx", "export default () => <h1>fresh</h1>;");
      await expect.poll(async () => (await get("/fresh/1")).heading).toBe("fresh");
      await expect.poll(() => app.read("pages/_routes.d.ts")).toContain('"/fresh/[id]": { "id": string }');
      app.remove("pages/fresh");
      await expect.poll(async () => (await get("/fresh/1")).status).toBe(404);
      await expect.poll(() => app.read("pages/_routes.d.ts")).not.toContain("/fresh");
    });

    test("two files for one route are named, until one is gone", async () => {
      app.write("pages/pricing.tsx", "export default () => <h1>twin</h1>;");
      await expect
        .poll(async () => (await get("/pricing")).text)
        .toContain("pages/(marketing)/pricing.tsx and pages/pricing.tsx conflict");
      app.remove("pages/pricing.tsx");
      await expect.poll(async () => (await get("/pricing")).heading).toBe("pricing");
    });
  }

  test("onStart has run once, and onStop runs at shutdown", async () => {
    expect(app.output.match(/hook: st\w+/g)).toEqual(["hook: started"]);
    await app.stop();
    await app.waitForOutput("hook: stopped");
  });
});
