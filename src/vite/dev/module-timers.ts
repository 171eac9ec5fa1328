import { AsyncLocalStorage } from "node:async_hooks";
import MagicString from "magic-string";
import { type ESTree, type Plugin, Visitor } from "vite";
import { subscriptionWatch } from "../../channels/channel.ts";
import { Source } from "../../compiler/index.ts";
import { isVitest } from "../testing-plugin.ts";

const KEY = "pagewire.moduleTimers";
const TIMER = /^(?:globalThis\.)?(setInterval|setTimeout)$/;

/** One run of a module's top level, and whatever follows from it. */
const runs = new AsyncLocalStorage<ModuleTimers | undefined>();
const newest = new Map<string, ModuleTimers>();

/** Made at the top of a module. It stops what the module's last version started. */
class ModuleTimers {
  private readonly id: string;
  private readonly timers = new Set<NodeJS.Timeout>();
  readonly subscriptions: (() => void)[] = [];

  constructor(id: string) {
    this.id = id;
    for (const timer of newest.get(id)?.timers ?? []) clearInterval(timer);
    for (const unsubscribe of newest.get(id)?.subscriptions ?? []) unsubscribe();
    newest.set(id, this);
    runs.enterWith(this);
  }

  loaded(): void {
    runs.enterWith(undefined);
  }

  setInterval(...args: Parameters<typeof setInterval>): NodeJS.Timeout {
    return this.remember(setInterval(...args));
  }

  setTimeout(callback: (...args: unknown[]) => void, ms?: number, ...args: unknown[]): NodeJS.Timeout {
    const timer = setTimeout(() => {
      this.timers.delete(timer);
      callback(...args);
    }, ms);
    return this.remember(timer);
  }

  private remember(timer: NodeJS.Timeout): NodeJS.Timeout {
    // A timer that a handler or an effect starts has an owner of its own.
    if (runs.getStore() !== this) return timer;
    if (newest.get(this.id) === this) this.timers.add(timer);
    else clearInterval(timer);
    return timer;
  }
}

/** The calls of the global timer functions, less those that the module itself takes care to make only once. */
function timerCalls(source: Source): ESTree.CallExpression[] {
  const calls: ESTree.CallExpression[] = [];
  const guarded: ESTree.Span[] = [];
  const own = new Set<string>();
  const guard = (node: ESTree.Span, test: ESTree.Span): void => {
    if (/\bglobal(?:This)?\b/.test(source.text(test))) guarded.push(node);
  };
  const declare = (pattern: ESTree.Span | null): void => {
    for (const name of pattern ? source.text(pattern).split(/\W+/) : []) own.add(name);
  };
  new Visitor({
    CallExpression: (call) => void (TIMER.test(source.text(call.callee)) && calls.push(call)),
    // As in `globalThis.ticker ??= setInterval(…)`, which would not start a stopped timer again.
    AssignmentExpression: (node) => (node.operator === "=" ? undefined : guarded.push(node)),
    LogicalExpression: (node) => guard(node, node.left),
    IfStatement: (node) => guard(node, node.test),
    ImportSpecifier: ({ local }) => declare(local),
    VariableDeclarator: ({ id }) => declare(id),
    FunctionDeclaration: ({ id }) => declare(id),
  }).visit(source.program);
  return calls.filter(
    (call) =>
      !own.has(source.text(call.callee)) && !guarded.some(({ start, end }) => start <= call.start && call.end <= end),
  );
}

/** In development, the timers and subscriptions that a module starts as it loads, directly or not, stop when it loads again. */
export function moduleTimersPlugin(): Plugin {
  subscriptionWatch.made = (unsubscribe) => runs.getStore()?.subscriptions.push(unsubscribe);
  Object.assign(globalThis, { [Symbol.for(KEY)]: ModuleTimers });
  return {
    name: "pagewire:module-timers",
    apply: "serve",
    // Vitest runs modules in another process, and never loads one again.
    applyToEnvironment: (environment) =>
      environment.config.consumer === "server" && !isVitest(environment.getTopLevelConfig()),
    transform: {
      filter: { id: { include: /\.m?[jt]sx?$/, exclude: /\/node_modules\// } },
      handler(code, id) {
        const watched = newest.has(id) || code.includes(".subscribe(");
        if (!/setInterval|setTimeout/.test(code) && !watched) return undefined;
        const source = new Source(code, id);
        const calls = timerCalls(source);
        if (!calls.length && !watched) return undefined;
        const output = new MagicString(code);
        for (const { callee } of calls) {
          output.update(callee.start, callee.end, source.text(callee).replace(TIMER, "__timers.$1"));
        }
        output.prepend(`const __timers = new globalThis[Symbol.for("${KEY}")](${JSON.stringify(id)});`);
        output.append("\n;__timers.loaded();");
        return { code: output.toString(), map: output.generateMap({ hires: "boundary" }) };
      },
    },
  };
}
