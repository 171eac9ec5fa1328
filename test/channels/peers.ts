import { fork } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { inject } from "vitest";

/** The environment in which a peer uses the oldest version of the "redis" package that Pagewire allows. */
export const OLDEST_CLIENT = { NODE_OPTIONS: `--import=${new URL("oldest-client.js", import.meta.url)}` };

/** Starts a process in which `run(fn, ...args)` calls `fn({ ...pagewire, heard, tracker }, ...args)`. */
export async function startPeer(env, role = "guest") {
  const child = fork(join(inject("bundledPackage"), "test/channels/peer.js"), [role], {
    env: { ...process.env, ...env },
    execArgv: [],
    serialization: "advanced",
    silent: true,
  });
  const waiting = new Map();
  const peer = {
    output: "",
    run: (task, ...args) =>
      new Promise((resolve, reject) => {
        waiting.set(waiting.size + 1, { resolve, reject });
        child.send({ id: waiting.size, source: String(task), args });
      }),
    close: () => child.kill("SIGKILL"),
  };
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (chunk) => {
      peer.output += chunk;
    });
  }
  child.on("message", ({ id, result, error }) =>
    error ? waiting.get(id).reject(new Error(error)) : waiting.get(id)?.resolve(result),
  );
  await once(child, "message");
  return peer;
}

/** Makes a peer collect a topic's messages under `name`, for `heardBy`. */
export function listen(peer, name, topic = name, options = undefined) {
  return peer.run(
    ({ channel, heard }, name, topic, options) => {
      heard[name] = [];
      heard[`stop ${name}`] = channel(topic, options).subscribe((data, message) =>
        heard[name].push(options ? message.topic : data),
      );
      return heard[`stop ${name}`].ready;
    },
    name,
    topic,
    options,
  );
}

export const heardBy = (peer, name) => peer.run(({ heard }, name) => heard[name], name);

export const publish = (peer, topic, data, options = undefined) =>
  peer.run(({ channel }, topic, data, options) => channel(topic).publish(data, options), topic, data, options);

export const present = (peer, topic) =>
  peer.run(
    ({ tracker }, topic) =>
      tracker()
        .table.list(topic)
        .map((entry) => entry.meta),
    topic,
  );
