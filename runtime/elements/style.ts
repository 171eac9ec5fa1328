const UNITLESS = new RegExp(
  "^(?:-\\w+-)?(?:animation-iteration-count|aspect-ratio|border-image-(?:outset|slice|width)|column-count|columns|" +
    "flex(?:-grow|-shrink)?|font-size-adjust|font-weight|grid-(?:area|(?:row|column)(?:-start|-end)?)|initial-letter|" +
    "line-clamp|line-height|(?:[a-z]+-)?opacity|order|orphans|scale|stroke-(?:dasharray|dashoffset|miterlimit|width)|" +
    "tab-size|widows|z-index|zoom)$",
);

const PROPERTY_NAME = /^[\w\u0080-\uffff-]+$/;

/** Turns a style object into declarations. A value that would end its declaration and start another is left out. */
export function styleText(style: object): string {
  const declarations: string[] = [];
  for (const [key, value] of Object.entries(style)) {
    if (value == null || value === "" || typeof value === "boolean" || !PROPERTY_NAME.test(key)) continue;
    const custom = key.startsWith("--");
    const name = custom ? key : key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    const needsUnit = typeof value === "number" && value !== 0 && !custom && !UNITLESS.test(name);
    const text = needsUnit ? `${value}px` : String(value);
    if (isOneValue(text)) declarations.push(`${name}:${text}`);
  }
  return declarations.join(";");
}

// An unquoted url() ends at its first ")", whatever quotes it holds, so it may hold none.
const STRING_OR_URL = /\burl\([^"'()\\\s]*\)|"(?:[^"\\\n\r\f]|\\.)*"|'(?:[^'\\\n\r\f]|\\.)*'/gi;

function isOneValue(text: string): boolean {
  if (/url\(\s*[^"'\s)][^)]*["'(]/i.test(text)) return false;
  const unquoted = text.replace(STRING_OR_URL, "");
  // An escape may spell "url", inside which quotes are none.
  const rest = /\\.*\(/s.test(text) ? unquoted : unquoted.replace(/\\[^\n\r\f"']/g, "");
  if (/[;{}"'\\]|\/\*/.test(rest)) return false;
  let depth = 0;
  for (const character of rest) {
    if (character === "(" || character === "[") depth++;
    else if ((character === ")" || character === "]") && --depth < 0) return false;
  }
  return depth === 0;
}
