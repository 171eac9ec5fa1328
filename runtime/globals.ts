/**
 * The global functions that compiled code calls. They are globals, and optional, so that a function whose text is sent elsewhere,
 * as to a browser or a worker, still runs there.
 */

/** Is given a function and its closure: see runtime/elements/closure.ts. */
export const MARK = "_pagewireMark";

/** Is given the result of each call that a function neither awaits nor returns, and 1 unless it is of the page's own function. */
export const TRACK = "_pagewireTrack";

/** Is given the arguments of a call that drops what its callback returns, such as `setTimeout`. It gives the ones to use. */
export const TRACK_CALLBACK = "_pagewireTrackCallback";

/** Is given each local value that compiled code tests, and what it is tested for. It throws for the result of `during`. */
export const TEST = "_pagewireTest";

export const FOR_TRUTH = 0;
export const FOR_NULLISH = 1;
export const FOR_EQUALITY = 2;
