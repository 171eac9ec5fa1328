import { existsSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { channel } from "pagewire";

let context;
let mood = "well";

const orders = {
  exit: () => process.exit(3),
  throw: () =>
    setImmediate(() => {
      throw new Error("out of ink");
    }),
  // It never gives the thread back, and takes no CPU.
  loop() {
    for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
  },
};

/** `args` are a topic to take orders on, how to start, and a file whose meaning depends on that. */
export async function start(given) {
  context = given;
  const [topic, how, file] = context.args;
  if (how === "throw" || (how === "throw if file" && existsSync(file))) throw new Error("no database");
  if (how === "never") await new Promise(() => {});
  await channel(topic).subscribe((order) => {
    mood = order;
    console.log(`told to ${order}`);
    orders[order]?.();
  }).ready;
  await channel(`${topic}:started`).publish({ ...context, signal: undefined, colour: process.env.COLOUR });
  console.error("started");
}

export function check() {
  if (mood === "sicken") throw new Error("queue is stuck");
  return mood !== "deny";
}

export async function stop() {
  if (mood === "linger") await new Promise(() => {});
  await sleep(50);
  console.log(`stopped, aborted: ${context.signal.aborted}`);
  if (context.args[1] === "write at stop") writeFileSync(context.args[2], "stopped");
}
