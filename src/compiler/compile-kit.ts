// Part of `npm run compile`: it replaces what TypeScript has made of the kit's JSX with templates.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import MagicString from "magic-string";
import { transformWithOxc } from "vite";
import { Source } from "./ast/source.ts";
import type { Node } from "./ast/syntax.ts";
import { markClosures } from "./closures/mark.ts";
import type { Hoisted } from "./jsx/hoisted.ts";
import { JsxCompiler } from "./jsx/jsx.ts";
import { RUNTIME } from "./jsx/pieces.ts";

for (const name of readdirSync("src/ui", { recursive: true, encoding: "utf8" })) {
  if (!name.endsWith(".tsx")) continue;
  const source = new Source(readFileSync(`src/ui/${name}`, "utf8"), `src/ui/${name}`);
  const output = new MagicString(source.code);
  const hoisted = new Map<Node, Hoisted>();
  output.append(`\n;${markClosures(source, output, hoisted) ?? ""}`);
  output.append(
    `\n;import * as ${RUNTIME} from "pagewire/jsx-runtime";\n${new JsxCompiler(source, { dev: false }, hoisted).run(output) ?? ""}\n`,
  );
  const { code } = await transformWithOxc(output.toString(), source.file, {
    typescript: { rewriteImportExtensions: "rewrite" },
  });
  writeFileSync(`lib/src/ui/${name.replace(/tsx$/, "js")}`, code);
}
