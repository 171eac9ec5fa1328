import MagicString, { type SourceMap } from "magic-string";
import { Source } from "./ast/source.ts";
import type { Node } from "./ast/syntax.ts";
import { markClosures } from "./closures/mark.ts";
import { checkConditions } from "./conditions.ts";
import type { Hoisted } from "./jsx/hoisted.ts";
import { JsxCompiler, type JsxOptions } from "./jsx/jsx.ts";
import { DEV_RUNTIME, RUNTIME } from "./jsx/pieces.ts";
import { signHooks } from "./signatures.ts";

export { CompileError, Source } from "./ast/source.ts";

export interface CompileOptions extends JsxOptions {
  /** The file as messages name it. */
  name?: string;
}

/** Compiles JSX to templates, signs hooks and marks closures, leaving types for Vite to strip. Undefined if there is nothing to do. */
export function compile(
  code: string,
  file: string,
  options: CompileOptions,
): { code: string; map: SourceMap } | undefined {
  const isPlain = !file.endsWith("x") && !/\buse[A-Z0-9]/.test(code);
  const source = new Source(code, file, options.name);
  // JSX for another library, such as an email renderer, is not ours to compile.
  if (source.comments.some(({ value }) => /@jsxImportSource\s+(?!pagewire\b)\S/.test(value))) return undefined;
  const output = new MagicString(code);
  const result = (): { code: string; map: SourceMap } => ({
    code: output.toString(),
    map: output.generateMap({ source: file, hires: "boundary", includeContent: true }),
  });
  // All but the JSX pass add text inside expressions, which that one then moves about.
  // A helper may be handed the result of `during`. A build leaves the speed of such modules alone.
  const checked = (!isPlain || (options.dev && file.endsWith("ts"))) && checkConditions(source, output);
  const hoisted = new Map<Node, Hoisted>();
  const closures = markClosures(source, output, hoisted);
  if (closures) output.append(`\n;${closures}\n`);
  const unlessSame = (): ReturnType<typeof compile> => (checked || closures !== undefined ? result() : undefined);
  if (isPlain) return unlessSame();
  const signed = signHooks(source, output);
  const templates = new JsxCompiler(source, options, hoisted).run(output);
  if (!signed && templates === undefined) return unlessSame();
  // Imports and functions are hoisted, so at the end they shift no line and disturb no directive.
  output.append(`\n;import * as ${RUNTIME} from "pagewire/jsx-runtime";\n${templates ?? ""}\n`);
  if (options.dev) output.append(`import * as ${DEV_RUNTIME} from "pagewire/jsx-dev-runtime";\n`);
  return result();
}
