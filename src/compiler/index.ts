import MagicString, { type SourceMap } from "magic-string";
import { prepareClosures } from "./closures.ts";
import { checkConditions } from "./conditions.ts";
import { compileJsx, DEV_RUNTIME, RUNTIME } from "./jsx.ts";
import { signHooks } from "./signatures.ts";
import { Source } from "./source.ts";

export { CompileError, Source } from "./source.ts";

export interface CompileOptions {
  /** Remember where each node was written, for warnings. */
  dev: boolean;
  /** The file as messages name it. */
  name?: string;
}

/** Compiles JSX to templates, signs hooks and prepares closures, leaving types for Vite to strip. Undefined if there is nothing to do. */
export function compile(
  code: string,
  file: string,
  options: CompileOptions,
): { code: string; map: SourceMap } | undefined {
  const isPlain = !file.endsWith("x") && !/\buse[A-Z0-9]/.test(code);
  // A helper may be handed the result of `during`. A build leaves the speed of such modules alone.
  if (isPlain && !(options.dev && file.endsWith("ts"))) return undefined;
  const source = new Source(code, file, options.name);
  // JSX for another library, such as an email renderer, is not ours to compile.
  if (source.comments.some(({ value }) => /@jsxImportSource\s+(?!pagewire\b)\S/.test(value))) return undefined;
  const output = new MagicString(code);
  const result = (): { code: string; map: SourceMap } => ({
    code: output.toString(),
    map: output.generateMap({ source: file, hires: "boundary", includeContent: true }),
  });
  // These three add text inside expressions, which the JSX pass then moves about.
  const checked = checkConditions(source, output);
  if (isPlain) return checked ? result() : undefined;
  const prepared = prepareClosures(source, output);
  const signed = signHooks(source, output);
  const templates = compileJsx(source, output, options.dev);
  if (!prepared && !signed && templates === undefined) return checked ? result() : undefined;
  // Imports and functions are hoisted, so at the end they shift no line and disturb no directive.
  output.append(`\n;import * as ${RUNTIME} from "pagewire/jsx-runtime";\n${templates ?? ""}\n`);
  if (options.dev) output.append(`import * as ${DEV_RUNTIME} from "pagewire/jsx-dev-runtime";\n`);
  return result();
}
