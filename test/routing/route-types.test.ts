import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { useApp } from "../support/app.ts";
import { repository } from "../support/app-folder.ts";

const compilerOptions = {
  module: "nodenext",
  target: "es2023",
  types: ["node"],
  strict: true,
  skipLibCheck: true,
  noEmit: true,
  jsx: "react-jsx",
  jsxImportSource: "pagewire",
};

const app = useApp({
  mode: "build",
  files: {
    "tsconfig.json": JSON.stringify({ compilerOptions, include: ["pages", "checks.ts"] }),
    "pages/index.tsx": "export default () => <p />;",
    "pages/(site)/files/[...path].ts": `import { type Endpoint, json, redirect } from "pagewire";
      export const GET: Endpoint<"/files/[...path]"> = ({ params }) => (params.path ? json(1) : redirect("/"));`,
    "pages/_middleware.ts": `import { type Middleware, redirect } from "pagewire";
      export default (async ({ url }, next) => (url.search ? redirect("/") : next())) satisfies Middleware;`,
    "pages/users/[id].tsx": `import type { LoadContext, PageProps } from "pagewire";
      export const name = "user";
      export function load({ params }: LoadContext<"/users/[id]">) {
        // @ts-expect-error
        params.slug;
        return { id: params.id };
      }
      export default function User({ data, params }: PageProps<typeof load>) {
        // @ts-expect-error
        params.slug;
        return <p>{data.id.length + params.id.length}</p>;
      }`,
    "pages/_app.ts": `import { defineApp, href, json, type LoadContext } from "pagewire";
      const handler = ({ params }: LoadContext<"short">) => json(href("short", params));
      export default defineApp({ routes: [{ path: "/s/[code]", name: "short", handler }] });`,
    "checks.ts": `import { href, type LoadContext, type PageProps } from "pagewire";
      declare module "pagewire" {
        interface Routes { "by-hand": { key: string } }
      }
      href("/");
      href("/", {}, { query: { page: 2 } });
      href("user", { id: 7 });
      href("/files/[...path]", { path: "a/b" });
      href("/s/[code]", { code: "x" });
      href("by-hand", { key: "x" });
      export const plain = (context: LoadContext<"user">): LoadContext => context;
      export const id = (props: PageProps<undefined, "user">): string => props.params.id;
      // @ts-expect-error
      href("/user/[id]", { id: 7 });
      // @ts-expect-error
      href("user");
      // @ts-expect-error
      href("short", { id: 7 });
      // @ts-expect-error
      export type Unknown = LoadContext<"/nowhere">;`,
  },
});

test("the generated types accept right routes and parameters, and refuse wrong ones", () => {
  const { status, stdout } = spawnSync(join(repository, "node_modules/.bin/tsc"), ["-p", app.root], {
    encoding: "utf8",
  });
  expect({ status, stdout }).toEqual({ status: 0, stdout: "" });
});

test("the file is not written again while its text is the same", async () => {
  const written = () => statSync(join(app.root, "pages/_routes.d.ts")).mtimeMs;
  const before = written();
  await app.build();
  expect(written()).toBe(before);
});
