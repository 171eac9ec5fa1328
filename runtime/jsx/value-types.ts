export type Numeric = number | string;
export type TrueOrFalse = boolean | "true" | "false";
/** Any string, with `Known` offered by the editor. */
export type Suggest<Known extends string> = Known | (string & {});
