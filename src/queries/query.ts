import { currentComponent, currentReads, renderingComponent } from "../../runtime/hooks/call-component.ts";
import type { MountedComponent } from "../../runtime/tree/nodes.ts";
import { checkName } from "../channels/channel.ts";
import { MAX_TIMER_MS } from "../foundation/settings.ts";
import { View } from "../live/view/view.ts";
import { currentWork } from "../routing/work/work.ts";
import { decodeValue } from "../values/decode.ts";
import { encodeValue } from "../values/encode.ts";
import { findCached } from "./cache.ts";
import { invalidate } from "./invalidation.ts";
import { keyOf } from "./keys.ts";
import { markUsed, startChecked } from "./loops.ts";
import { callRead, type Definition } from "./read.ts";
import { Result } from "./result.ts";

/** A read that all viewers share, and that a write has repeated. */
export interface Query<Args extends unknown[], Value> {
  /** Reads now. While a component renders, it gives the shared result instead, for `use`. */
  (...args: Args): Promise<Value>;
  /**
   * Has every process read again where the arguments start with these: with none, everywhere. Resolves once this process
   * shows the new value, or has failed to read it.
   */
  invalidate(...args: Partial<Args>): Promise<void>;
}

const definitions = new WeakMap<object, Definition>();

/** The caller may change its objects later, and the read its own. */
function copier(args: unknown[]): () => unknown[] {
  if (args.every((arg) => typeof arg !== "object")) return () => args;
  const bytes = Buffer.from(encodeValue(args));
  return () => decodeValue(bytes) as unknown[];
}

function promiseFor(component: MountedComponent, definition: Definition, args: unknown[]): Result["promise"] {
  const key = keyOf(definition.name, args);
  const { host, renderedBy } = component.tree;
  const { sources } = renderedBy ?? component;
  // Its own comes first: one that has failed is no longer in the cache.
  const own = sources?.find(
    (source) => source instanceof Result && source.key === key && source.definition === definition,
  );
  const result =
    ((own ?? findCached(definition.name, definition, key)) as Result | undefined) ??
    startChecked(component, definition, () => new Result(definition, key, copier(args)));
  markUsed(result);
  currentReads().sources.push(result);
  result.checkInstances(host.dev);
  const view = renderedBy?.tree.host ?? host;
  const fresh = view instanceof View ? result.promiseAt(view.page.requestedAt) : result.promise;
  // One that shows the result already goes on doing so, and one that is rendered only once cannot wait.
  return (own && component.rendered) || renderedBy ? result.promise : fresh;
}

interface QueryOptions {
  /** While a page shows a result, it is read again when it is this old, invalidated or not. */
  maxAgeMs?: number;
}

/**
 * Declares a read of your data, at the top of a module. It gets its arguments and nothing else, and its name is what an
 * invalidation reaches other processes by.
 *
 * @example
 * export const posts = query("posts", (board: string) => db.posts(board));
 * await db.like(id);
 * await posts.invalidate(board);
 */
export function query<Args extends unknown[], Value>(
  name: string,
  read: (...args: Args) => Value,
  { maxAgeMs }: QueryOptions = {},
): Query<Args, Awaited<Value>> {
  checkName(name, "A query's name");
  if (typeof read !== "function") throw new TypeError("query() takes a name, and the function that reads.");
  if (renderingComponent())
    throw new Error(`The query "${name}" is declared in a render. Declare it at the top of a module.`);
  if (maxAgeMs !== undefined && !(typeof maxAgeMs === "number" && maxAgeMs > 0 && maxAgeMs <= MAX_TIMER_MS))
    throw new RangeError(`maxAgeMs of the query "${name}" must be above 0 and up to ${MAX_TIMER_MS}, not ${maxAgeMs}.`);
  const definition: Definition = { name, read, maxAgeMs };
  async function readNow(args: Args): Promise<unknown> {
    keyOf(name, args);
    return callRead(definition, copier(args)(), currentWork());
  }
  function ask(...args: Args): Promise<never> {
    const component = renderingComponent();
    return (component ? promiseFor(component, definition, args) : readNow(args)) as Promise<never>;
  }
  definitions.set(ask, definition);
  return Object.assign(ask, { invalidate: (...args: unknown[]) => invalidate(name, keyOf(name, args)) });
}

/**
 * A query's value, which is frozen. The component renders again when it changes. Until it is there, the nearest `<Suspense>`
 * shows its fallback, or the page waits.
 *
 * @example
 * const rows = useQuery(posts, params.board);
 */
export function useQuery<Args extends unknown[], Value>(source: Query<Args, Value>, ...args: NoInfer<Args>): Value {
  const definition = definitions.get(source);
  if (!definition) throw new TypeError("useQuery() takes what query(name, read) returns, and then its arguments.");
  const promise = promiseFor(currentComponent("useQuery"), definition, args);
  if (promise.status === "fulfilled") return promise.value as Value;
  throw promise.status ? promise.reason : promise;
}
