import { escapeAttribute, escapeText } from "../escape.ts";

// This reads only HTML that Pagewire wrote, in which "<", ">" and quotes are always escaped inside values.
const OPTION = /<option(?=[ >])([^>]*)>(.*?)<\/option>/gs;

/** A `<select>` has no value in HTML: it is spelled as `selected` on options, which any component may have made. */
export function markSelected(options: string, value: string | string[]): string {
  const chosen = [value].flat();
  const byValue = new Set(chosen.map(escapeAttribute));
  const byText = new Set(chosen.map(escapeText));
  return options.replace(OPTION, (_, attributes: string, content: string) => {
    const own = / value="([^"]*)"/.exec(attributes)?.[1];
    const text = content
      .replace(/<[^>]*>/g, "")
      .replace(/[\t\n\f ]+/g, " ")
      .trim();
    const selected = own === undefined ? byText.has(text) : byValue.has(own);
    return `<option${attributes.replace(' selected=""', "")}${selected ? ' selected=""' : ""}>${content}</option>`;
  });
}
