/// <reference types="node" preserve="true" />

export type { WorkerContext, WorkerOptions, WorkerStatus } from "../supervisor/options.ts";
export { type Supervisor, supervise } from "../supervisor/supervise.ts";
export type { App } from "./app.ts";
export { loadApp } from "./built.ts";
export { serve } from "./serve.ts";
export { type Stats, stats } from "./stats.ts";
