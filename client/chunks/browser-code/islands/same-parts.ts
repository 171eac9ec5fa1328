type Fields = Record<string, unknown>;

function isPlain(value: unknown): value is Fields {
  return (
    Array.isArray(value) || (typeof value === "object" && !!value && Object.getPrototypeOf(value) === Object.prototype)
  );
}

/** Gives the parts of new props that equal the last their old identity, as React's dependencies expect. */
export function withSameParts(old: unknown, next: unknown): unknown {
  if (old instanceof Date && next instanceof Date) return +old === +next ? old : next;
  if ((old instanceof Map && next instanceof Map) || (old instanceof Set && next instanceof Set)) {
    const items = [...old];
    return withSameParts(items, [...next]) === items ? old : next;
  }
  if (old === next || !isPlain(old) || !isPlain(next) || "$$typeof" in next) return next;
  const keys = Object.keys(next);
  for (const key of keys) next[key] = withSameParts(old[key], next[key]);
  const isEqual = Array.isArray(old) === Array.isArray(next) && `${Object.keys(old)}` === `${keys}`;
  return isEqual && keys.every((key) => Object.is(old[key], next[key])) ? old : next;
}
