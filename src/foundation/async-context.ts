import { AsyncResource } from "node:async_hooks";

function copyOfCurrent(): AsyncResource {
  return new AsyncResource("pagewire");
}

/** What every `AsyncLocalStorage` held when this was made. */
export class AsyncContext {
  private readonly original = copyOfCurrent();

  /** Each task gets a copy. Before Node 24, a store that the task enters is written to the resource that it runs in. */
  run<Result>(task: () => Result): Result {
    return this.original.runInAsyncScope(copyOfCurrent).runInAsyncScope(task);
  }
}

/** Made as the package loads, before there is any user. */
const empty = new AsyncContext();

/** Runs `task` with nothing of its caller's context. For work that one user sets off, and that serves another or all. */
export function detached<Result>(task: () => Result): Result {
  return empty.run(task);
}
