const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
  // A parser turns a raw carriage return into a line feed, and drops a raw NUL.
  "\r": "&#13;",
  "\0": "\ufffd",
};

function escaper(characters: string): (text: string) => string {
  const any = new RegExp(`[${characters}\r\0]`);
  const all = new RegExp(any, "g");
  return (text) => (any.test(text) ? text.replace(all, (character) => ENTITIES[character]) : text);
}

export const escapeText: (text: string) => string = escaper("&<>");
export const escapeAttribute: (text: string) => string = escaper('&<>"');
export const escapeSingleQuoted: (text: string) => string = escaper("&<>'");

const MAY_BE_UNPRINTABLE = /[\0\ud800-\udfff]/;

/** Replaces what HTML cannot carry, so that text sent in a patch equals the same text in the first HTML. */
export function printable(text: string): string {
  return MAY_BE_UNPRINTABLE.test(text) ? text.toWellFormed().replaceAll("\0", "\ufffd") : text;
}

/** Keeps the text of a `<script>` or `<style>`, where entities mean nothing, from closing its element. */
export function escapeRawText(tag: string, text: string, type: unknown): string {
  const lines = text.replace(/\r\n?/g, "\n");
  // Inside <svg> the parser reads a <style> as markup, so no tag may open there either.
  if (tag === "style") return lines.replace(/<(?=[a-z/!?])/gi, "\\3c ");
  const isJson = typeof type === "string" && /json|importmap|speculationrules/i.test(type);
  return lines.replace(isJson ? /</g : /<(?=\/?script|!--)/gi, "\\u003c");
}
