/**
 * How the server asks a compiled closure what it reads from around it, without running it. Each such closure starts with
 * `if (globalThis[ASK]) return globalThis[ASK]()(use, value, use, value, …)`. They are globals so that a function whose
 * text is sent elsewhere, as to a browser or a worker, still runs there.
 */
export const ASK = "_pagewireAsk";

/** Is given the result of each call that such a closure neither awaits nor returns. */
export const TRACK = "_pagewireTrack";

/** Is given each local value that compiled code tests, and what it is tested for. It throws for the result of `during`. */
export const TEST = "_pagewireTest";

export const FOR_TRUTH = 0;
export const FOR_NULLISH = 1;
export const FOR_EQUALITY = 2;

// What a closure does with a value. Compiled libraries hold these numbers.

/** Passes it on under a name such as `id`, `noteId` or `selected`, or compares it with one. */
export const AS_NAME = 0;
/** Passes it on. */
export const AS_VALUE = 1;
/** Calls it, or one of its methods. */
export const AS_CALLEE = 2;
/** Reads a property of it. */
export const AS_HOLDER = 3;
/** Added to the others where the value goes into a setter, and so changes nothing but the view. */
export const IN_SETTER = 4;

const ID = /^_?(?:id|ID|uuid|slug|pk)$|[a-z\d](?:Id|ID|_id|Uuid|Slug)$/;
const CHOICE = /^(?:selected|chosen|current|active|editing|deleting|confirming|target)$/;

/** Whether a variable or a property with this name is likely to say which record is meant. */
export function namesRecord(name: string): boolean {
  return ID.test(name) || CHOICE.test(name);
}
