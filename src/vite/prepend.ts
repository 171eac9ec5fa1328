import MagicString, { type SourceMap } from "magic-string";

/** The result of a transform that only puts text before a module's code. */
export function prepend(text: string, code: string): { code: string; map: SourceMap } {
  const output = new MagicString(code).prepend(text);
  return { code: output.toString(), map: output.generateMap({ hires: "boundary" }) };
}
