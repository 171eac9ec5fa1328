import { freePort } from "./ports.ts";
import { startProcess, type TestProcess } from "./process.ts";
import { toolPath } from "./system-tools.js";

/**
 * A real Redis on a free loopback port, which keeps nothing on disk.
 * @example const redis = await startRedis(); onTestFinished(redis.close);
 */
export async function startRedis(options: (port: number) => string[] = () => []) {
  const port = await freePort();
  let server: TestProcess;
  async function start() {
    server = startProcess(toolPath("redis-server"), [
      "--bind",
      "127.0.0.1",
      "--port",
      `${port}`,
      "--save",
      "",
      ...options(port),
    ]);
    await server.waitForPort(port);
  }
  await start();
  return {
    port,
    url: `redis://127.0.0.1:${port}`,
    start,
    stop: () => server.stop("SIGKILL"),
    close: () => server.close(),
  };
}
