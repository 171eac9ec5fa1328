/// <reference types="node" preserve="true" />
/// <reference lib="dom" preserve="true" />

export { prepareIslands as _prepareIslands } from "./islands.ts";
export { closeAll, render, visit } from "./open.ts";
export type { RenderOptions, TestFile, TestPage, VisitOptions } from "./types.ts";
