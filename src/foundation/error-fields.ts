/** The message, stack, code and cause of whatever was thrown. Anything can be thrown, so each may be missing. */
export function errorFields(thrown: unknown): Partial<NodeJS.ErrnoException> {
  return thrown ?? {};
}
