import { escapeAttribute, escapeText } from "../../../runtime/escape.ts";
import { markSelected } from "../../../runtime/html/selected-options.ts";

// This reads only HTML that Pagewire wrote, in which "<", ">" and quotes are always escaped inside values.
const CONTROL = /<input( [^>]*)>|<(textarea|select)( [^>]*)>(.*?)<\/\2>/gs;

const NOT_REFILLED = /^(?:hidden|password|file|submit|image|button|reset)$/i;

/** A form's content with what a plain POST of it has sent. With no scripts, the answer is all that the user has left. */
export function refill(html: string, fields: [string, string][]): string {
  const sent = new Map<string, string[]>();
  for (const [name, value] of fields) {
    const key = escapeAttribute(name);
    if (!sent.get(key)?.push(value)) sent.set(key, [value]);
  }
  return html.replace(CONTROL, (whole, ofInput?: string, tag?: string, ofOther?: string, content?: string) => {
    const attributes = (ofInput ?? ofOther) as string;
    const read = (name: string): string | undefined => new RegExp(` ${name}="([^"]*)"`).exec(attributes)?.[1];
    const [name, type = "text"] = [read("name"), read("type")];
    if (name === undefined || read("disabled") !== undefined) return whole;
    const values = sent.get(name) ?? [];
    if (type === "checkbox" || type === "radio") {
      const isChecked = values.map(escapeAttribute).includes(read("value") ?? "on");
      return `<input${attributes.replace(' checked=""', "")}${isChecked ? ' checked=""' : ""}>`;
    }
    if (!values.length) return whole;
    const own = values.splice(0, read("multiple") !== undefined && tag ? values.length : 1);
    if (tag === "select") return `<select${attributes}>${markSelected(content as string, own)}</select>`;
    // The parser drops a first line break.
    if (tag) return `<textarea${attributes}>\n${escapeText(own[0])}</textarea>`;
    if (NOT_REFILLED.test(type)) return whole;
    return `<input${attributes.replace(/ value="[^"]*"/, "")} value="${escapeAttribute(own[0])}">`;
  });
}
