import { randomInt } from "node:crypto";
import { connect, createServer } from "node:net";

/**
 * A free loopback port. It lies below the range that the system hands out, so no outgoing connection takes it
 * while its server restarts.
 */
export async function freePort(): Promise<number> {
  const port = randomInt(11_000, 32_000);
  const free = await new Promise((resolve, reject) => {
    const server = createServer();
    server.on("error", (error: NodeJS.ErrnoException) =>
      error.code === "EADDRINUSE" ? resolve(false) : reject(error),
    );
    server.listen(port, "127.0.0.1", () => server.close(() => resolve(true)));
  });
  return free ? port : freePort();
}

/** Whether a loopback port accepts connections. */
export function isListening(port: number) {
  return new Promise<boolean>((resolve) => {
    const socket = connect(port, "127.0.0.1", () => {
      socket.destroy();
      resolve(true);
    });
    socket.on("error", () => resolve(false));
  });
}
