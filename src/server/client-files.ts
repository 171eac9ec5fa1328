import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { internalRoutes } from "../http/respond.ts";

/** The bundled browser client, which is part of the package. */
export const CLIENT_FOLDER: string = fileURLToPath(new URL("../../browser", import.meta.url));

// At a URL without the version, since it is what a client of an older version fetches to get to this one.
internalRoutes.set("reload.js", () => ({
  status: 200,
  headers: { "content-type": "text/javascript", "cache-control": "no-store" },
  body: readFileSync(join(CLIENT_FOLDER, "reload.js")),
}));

/** One hash over the client and all its chunks: while it stays the same, every chunk is still there under its name. */
export function clientVersion(): string {
  const hash = createHash("sha256");
  for (const name of readdirSync(CLIENT_FOLDER).sort())
    hash.update(name).update(readFileSync(join(CLIENT_FOLDER, name)));
  return hash.digest("hex").slice(0, 10);
}

export function checkClientVersion(built: string): void {
  if (built === clientVersion()) return;
  throw new Error('This app was built with another version of Pagewire than is installed. Run "vite build" again.');
}
