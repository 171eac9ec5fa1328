import MagicString, { type SourceMap } from "magic-string";
import { Source } from "./ast/source.ts";
import { markClosures } from "./closures/mark.ts";
import { checkConditions } from "./conditions.ts";
import { compileJsx, DEV_RUNTIME, RUNTIME } from "./jsx/jsx.ts";
import { signHooks } from "./signatures.ts";

export { CompileError, Source } from "./ast/source.ts";

export interface CompileOptions {
  /** Remember where each node was written, for warnings. */
  dev: boolean;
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
  const closures = markClosures(source, output);
  if (closures) output.append(`\n;${closures}\n`);
  const unlessSame = (): ReturnType<typeof compile> => (checked || closures !== undefined ? result() : undefined);
  if (isPlain) return unlessSame();
  const signed = signHooks(source, output);
  const templates = compileJsx(source, output, options.dev);
  if (!signed && templates === undefined) return unlessSame();
  // Imports and functions are hoisted, so at the end they shift no line and disturb no directive.
  output.append(`\n;import * as ${RUNTIME} from "pagewire/jsx-runtime";\n${templates ?? ""}\n`);
  if (options.dev) output.append(`import * as ${DEV_RUNTIME} from "pagewire/jsx-dev-runtime";\n`);
  return result();
}
