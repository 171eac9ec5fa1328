import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import { freePort } from "./ports.ts";
import { startProcess, type TestProcess } from "./process.ts";
import { toolPath } from "./system-tools.js";

export type NginxConfig = {
  /** The inside of the `server` block, without `listen`. */
  server: string;
  /** More for the `http` block, such as an `upstream`. */
  http?: string;
};

/** The lines that a `location` needs to pass on WebSockets and say who the client is. */
export const proxyHeaders = `
  proxy_http_version 1.1;
  proxy_set_header Upgrade $http_upgrade;
  proxy_set_header Connection $connection_upgrade;
  proxy_set_header Host $http_host;
  proxy_set_header X-Forwarded-Host $http_host;
  proxy_set_header X-Forwarded-Proto $scheme;
  proxy_set_header X-Forwarded-For $proxy_add_x_forwarded_for;
`;

/**
 * An nginx on loopback for a whole file or `describe`. `config` is called once the apps declared before it have ports.
 * @example const nginx = useNginx(() => ({ server: `location / { proxy_pass ${app.url("")}; ${proxyHeaders} }` }));
 */
export function useNginx(config: () => NginxConfig) {
  const nginx = new Nginx();
  beforeAll(() => nginx.start(config()));
  afterAll(() => nginx.close());
  return nginx;
}

/** An nginx that runs until the current test ends. */
export async function startNginx(config: NginxConfig) {
  const nginx = new Nginx();
  onTestFinished(() => nginx.close());
  await nginx.start(config);
  return nginx;
}

export class Nginx {
  port = 0;
  #folder = "";
  #process: TestProcess | undefined;

  url(path = "/") {
    return `http://127.0.0.1:${this.port}${path}`;
  }

  /** Its error log. */
  get output() {
    return this.#process?.output ?? "";
  }

  async start({ server, http = "" }: NginxConfig) {
    this.port = await freePort();
    this.#folder = mkdtempSync(join(tmpdir(), "pagewire-nginx-"));
    const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path ${kind};`);
    // One process, so that it keeps this user's rights to the private folder.
    const config = `daemon off; master_process off; pid nginx.pid; error_log stderr warn;
      events { worker_connections 1024; }
      http {
        access_log off;
        ${temporary.join(" ")}
        map $http_upgrade $connection_upgrade { default upgrade; "" ""; }
        ${http}
        server { listen 127.0.0.1:${this.port}; ${server} }
      }`;
    writeFileSync(join(this.#folder, "nginx.conf"), config);
    this.#process = startProcess(toolPath("nginx"), ["-e", "stderr", "-p", this.#folder, "-c", "nginx.conf"]);
    await this.#process.waitForPort(this.port);
  }

  async close() {
    await this.#process?.close();
    if (this.#folder) rmSync(this.#folder, { recursive: true, force: true });
  }
}
