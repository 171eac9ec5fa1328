import { once } from "node:events";
import { connect } from "node:net";
import { expect, onTestFinished } from "vitest";
import { listening } from "./servers.ts";

export const probe = (server) => fetch(server.url("/probe")).then((response) => response.json());

export const steer = (server, changes) =>
  fetch(server.url("/probe"), { method: "POST", body: JSON.stringify(changes) });

export const logs = (server, line) => expect.poll(async () => (await probe(server)).log).toContain(line);

export async function serverWith(app, settings = {}, env = {}) {
  const server = await app.startAnother({ SETTINGS: JSON.stringify(settings), ...env });
  onTestFinished(() => server.process.close());
  await listening(server);
  return server;
}

/** The `Cookie` header of a user who has logged in. */
export async function logIn(server, user) {
  return (await fetch(server.url(`/account?user=${user}`))).headers.getSetCookie()[0].split(";")[0];
}

/** A connection on which a test writes HTTP itself. */
export async function rawConnection({ port }) {
  const socket = connect(port, "127.0.0.1");
  const raw = { socket, text: "", error: undefined, closed: new Promise((resolve) => socket.on("close", resolve)) };
  socket.on("data", (data) => (raw.text += data)).on("error", (error) => (raw.error = error));
  onTestFinished(() => socket.destroy());
  await once(socket, "connect");
  return raw;
}
