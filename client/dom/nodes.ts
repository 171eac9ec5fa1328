// The DOM has these too, as properties that a minifier cannot shorten.
export const ELEMENT_NODE = 1;
export const TEXT_NODE = 3;
export const COMMENT_NODE = 8;
export const CONTAINED_BY = 16;
export const SHOW_COMMENT = 128;
