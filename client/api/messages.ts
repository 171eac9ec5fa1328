/** Returning false stops the chain. An async handler is waited for before the next one runs. */
export type MessageHandler<Data> = (data: Data) => unknown;

const chains = new Map<string, Set<{ handle: MessageHandler<never> }>>();

async function deliver(event: Event): Promise<void> {
  const [name, json] = (event as CustomEvent<[string, string | null]>).detail;
  const data = json === null ? undefined : JSON.parse(json);
  for (const { handle } of [...(chains.get(name) ?? [])]) {
    try {
      const result = handle(data as never);
      if ((result instanceof Promise ? await result : result) === false) return;
    } catch (error) {
      reportError(error);
    }
  }
}

/**
 * Handles what the server sends with `view.send(name, data)`. The handlers of a name run in the order in which they were
 * added, until one returns false. Returns a function that removes the handler.
 *
 * @example
 * onMessage<string>("sound", (url) => new Audio(url).play());
 */
export function onMessage<Data = unknown>(name: string, handler: MessageHandler<Data>): () => void {
  const chain = chains.get(name) ?? new Set();
  const entry = { handle: handler };
  chains.set(name, chain.add(entry));
  document.addEventListener("pagewire:message", deliver);
  return () => void chain.delete(entry);
}

/**
 * Sends JSON to the page's `useMessage(name, …)` handlers. While the page is offline it waits, like an event.
 *
 * @example
 * send("timezone", Intl.DateTimeFormat().resolvedOptions().timeZone);
 */
export function send(name: string, data?: unknown): void {
  document.dispatchEvent(new CustomEvent("pagewire:send", { detail: [String(name), JSON.stringify(data)] }));
}
