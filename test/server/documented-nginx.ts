import { readFileSync } from "node:fs";
import { join } from "node:path";
import { repository } from "../support/app-folder.ts";
import { startNginx } from "../support/nginx.ts";

/** As the deployment page gives it, but for the addresses and TLS. */
export function documentedNginx(servers) {
  const page = readFileSync(join(repository, "docs/deploy.md"), "utf8");
  const [upstream] = /upstream app \{[^}]*\}/.exec(page);
  const server = /^server \{(.*?)^\}/ms.exec(page)[1].replace(/^ *(?:listen|ssl_).*/gm, "");
  const ports = servers.map(({ port }) => port);
  return startNginx({ http: upstream.replace(/[\d.]+:3000/g, () => `127.0.0.1:${ports.shift()}`), server });
}
