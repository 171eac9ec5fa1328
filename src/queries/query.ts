import { currentComponent, currentReads, renderingComponent } from "../../runtime/hooks/call-component.ts";
import type { MountedComponent } from "../../runtime/tree/nodes.ts";
import { checkName } from "../channels/channel.ts";
import { decodeValue } from "../values/decode.ts";
import { encodeValue } from "../values/encode.ts";
import { invalidate } from "./invalidation.ts";
import { keyOf } from "./keys.ts";
import { nobody, type Read, Result } from "./result.ts";
import { find } from "./table.ts";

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

interface Definition {
  readonly name: string;
  readonly read: Read;
}

const definitions = new WeakMap<object, Definition>();

/** The caller may change its objects later, and the read its own. */
function copier(args: unknown[]): () => unknown[] {
  if (args.every((arg) => typeof arg !== "object")) return () => args;
  const bytes = Buffer.from(encodeValue(args));
  return () => decodeValue(bytes) as unknown[];
}

function resultFor(component: MountedComponent, { name, read }: Definition, args: unknown[]): Result {
  const key = keyOf(name, args);
  const { sources } = component.tree.renderedBy ?? component;
  // Its own comes first: one that has failed is no longer listed.
  const own = sources?.find((source) => source instanceof Result && source.key === key && source.read === read);
  const result = ((own ?? find(name, read, key)) as Result | undefined) ?? new Result(name, key, read, copier(args));
  currentReads().sources.push(result);
  result.checkInstances(component.tree.host.dev);
  return result;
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
): Query<Args, Awaited<Value>> {
  checkName(name, "A query's name");
  if (typeof read !== "function") throw new TypeError("query() takes a name, and the function that reads.");
  if (renderingComponent())
    throw new Error(`The query "${name}" is declared in a render. Declare it at the top of a module.`);
  // A function of its own, since two queries may be given the same.
  const definition = { name, read: (...args: never[]) => read(...(args as unknown as Args)) };
  function ask(...args: Args): Promise<never> {
    const component = renderingComponent();
    if (component) return resultFor(component, definition, args).promise as Promise<never>;
    return nobody.runInAsyncScope(async () => {
      keyOf(name, args);
      return read(...(copier(args)() as Args)) as never;
    });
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
  const { promise } = resultFor(currentComponent("useQuery"), definition, args);
  if (promise.status === "fulfilled") return promise.value as Value;
  throw promise.status ? promise.reason : promise;
}
