/// <reference types="node" preserve="true" />

export type { WorkerContext, WorkerOptions, WorkerStatus } from "../supervisor/options.ts";
export { type Supervisor, supervise } from "../supervisor/supervise.ts";
export { loadApp } from "./load-app.ts";
export type { App } from "./server.ts";
export { serve } from "./standalone/serve.ts";
export { type Stats, stats } from "./stats.ts";
