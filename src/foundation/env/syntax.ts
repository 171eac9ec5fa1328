const QUOTED = ["'", '"', "`"].map((quote) => String.raw`\s*${quote}(?:\\${quote}|[^${quote}])*${quote}`).join("|");

/** One variable as dotenv finds it: its name, what is written for its value, and a comment. It skips all else in silence. */
const ASSIGNMENT = new RegExp(
  String.raw`^\s*(?:export\s+)?([\w.-]+)(\s*=\s*?|:\s+?)(${QUOTED}|[^#\n]+)?(\s*#.*|\s*$)`,
  "gm",
);

const IS_QUOTED = new RegExp(`^(?:${QUOTED})$`);

/** What dotenv would make of a value that its author is unlikely to mean, as the end of a sentence. */
function problemOf(separator: string, written: string, comment: string): string | undefined {
  const value = written.trim();
  if (/\n/.test(separator) || /^\s*\n/.test(written)) return 'takes the next line for its value. Write it after a "=".';
  if (!IS_QUOTED.test(value)) {
    if (/^['"`“”„‘’]|^[^"]*"$|^[^']*'$/.test(value))
      return "has a quote that is not one of a plain pair, and may be misread. Put the value in quotes of another kind.";
    if (comment[0] === "#" && !/\s$/.test(separator + written))
      return 'is cut off at a "#", which starts a comment. Put the value in quotes, or a space before the comment.';
    return undefined;
  }
  const [quote] = value;
  const inner = value.slice(1, -1);
  // Base64 may also end a line with "=".
  if (/\n\s*(?:export\s+)?[A-Z_][A-Z\d_]*=(?![=\n])/.test(inner))
    return "runs on into the next line, and takes in a variable there. Close its quote.";
  if (inner.includes(`\\${quote}`))
    return "keeps the backslash before a quote. Leave that out, and put the value in quotes of another kind.";
  if (quote === '"' && /\\[nr]/.test(inner) && /^[A-Za-z]:\\|\\[^nr$]/.test(inner))
    return 'looks like a path, but in double quotes "\\n" and "\\r" are a line break. Use single quotes.';
  if (quote === "'" && /(?<!\\)\$[{a-z_]/i.test(inner))
    return 'has a "$" that starts a variable, even in single quotes. Write "\\$" for the sign, or use double quotes.';
  return undefined;
}

/** Warns wherever dotenv would lose or change text. A message has no part of a value, which may be a secret. */
export function checkSyntax(source: string, file: string, warn: (message: string) => void): void {
  const text = source.replace(/\r\n?/g, "\n");
  const names = new Set<string>();
  const skipped: number[] = [];
  let lastName: string | undefined;
  let end = 0;

  function skipTo(start: number): void {
    for (const { index } of text.slice(end, start).matchAll(/^[^\S\n]*[^#\s]/gm))
      skipped.push(text.slice(0, end + index).split("\n").length);
  }

  for (const match of text.matchAll(ASSIGNMENT)) {
    const [whole, name, separator, written = "", comment] = match;
    skipTo(match.index);
    end = match.index + whole.length;
    // Past a skipped line, what looks like a name may be a piece of a key that has lost its quotes.
    if (!skipped.length) lastName = name;
    const problem = problemOf(separator, written, comment);
    if (problem) warn(`${name} in ${file} ${problem}`);
    if (names.has(name)) warn(`${name} in ${file} is set twice, and the last value wins. Remove one.`);
    names.add(name);
  }
  skipTo(text.length);
  if (!skipped.length) return;
  const where = `line${skipped.length > 1 ? "s" : ""} ${skipped.join(", ")}${lastName ? `, after ${lastName}` : ""}`;
  warn(`${file} has text that is skipped, in ${where}. Write NAME=value, and put a value of several lines in quotes.`);
}
