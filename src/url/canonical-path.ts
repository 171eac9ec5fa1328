/**
 * The one spelling of a path: no empty or dot segments, no trailing slash, and escapes only where needed, in upper
 * case. Undefined if it has a bad escape. Guards and routes see only this form, so no other spelling gets past them.
 */
export function canonicalPath(path: string): string | undefined {
  if (/^(?:\/[\w~-][\w.~-]*)+$|^\/$/.test(path)) return path;
  try {
    if (decodeURIComponent(path).includes("\0")) return undefined;
  } catch {
    return undefined;
  }
  const plain = path.replace(/%[\da-f]{2}/gi, (escaped) => {
    const character = String.fromCharCode(Number.parseInt(escaped.slice(1), 16));
    return /[\w.~-]/.test(character) ? character : escaped.toUpperCase();
  });
  const { pathname } = new URL(`http://host/${plain.replace(/[/\\]+/g, "/").replace(/^\//, "")}`);
  return pathname.length > 1 ? pathname.replace(/\/$/, "") : pathname;
}
