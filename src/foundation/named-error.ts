/** An error that apps tell apart by its `name`, as they do the platform's own. */
export function namedError(name: string, message: string): Error {
  return Object.assign(new Error(message), { name });
}
