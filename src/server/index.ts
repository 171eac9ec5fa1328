/// <reference types="node" preserve="true" />
export type { App } from "./app.ts";
export { loadApp } from "./built.ts";
export { serve } from "./serve.ts";
