/**
 * A text that starts with a slash, as a path that no browser takes for another host. Browsers skip leading spaces and
 * controls, drop tabs and line breaks anywhere, and read a backslash as a slash. Undefined for any other text.
 */
export function asLocalPath(text: string): string | undefined {
  const start = /^[\0- ]*[/\\][/\\\t\n\r]*/.exec(text);
  return start ? `/${text.slice(start[0].length)}` : undefined;
}
