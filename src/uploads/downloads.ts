import { INTERNAL_PATH } from "../../runtime/protocol.ts";
import { randomId } from "../foundation/random-id.ts";
import { fileResponse } from "../http/content/file-response.ts";
import { askAnotherServer } from "../http/other-servers.ts";
import { internalRoutes } from "../http/respond.ts";
import type { Hub } from "../live/hub/hub.ts";
import { textAnswer } from "../routing/answer.ts";

interface Download {
  path: string;
  name: string;
  type: string;
}

const downloads = new Map<string, Download>();

/** Types that a browser can show and that cannot hold a script. */
const INLINE = /^(?:image\/(?:png|jpeg|gif|webp|avif|bmp)|(?:audio|video)\/(?:mp4|mpeg|ogg|wav|webm))$/;

/** Serves a file at an unguessable URL until `withdraw` is called. */
export function offerDownload(hub: Pick<Hub, "name" | "site">, download: Download): { url: string; withdraw(): void } {
  const key = randomId();
  downloads.set(key, download);
  return {
    url: `${hub.site.manifest.base}${INTERNAL_PATH}upload/${key}?holder=${hub.name}`,
    withdraw: () => downloads.delete(key),
  };
}

internalRoutes.set("upload", (path, incoming, hub) => {
  const download = downloads.get(path.slice(path.lastIndexOf("/") + 1));
  if (!download) {
    const holder = incoming.url.searchParams.get("holder");
    return holder && holder !== hub.name ? askAnotherServer(incoming) : textAnswer(404, "Not Found");
  }
  const inline = INLINE.test(download.type);
  return fileResponse(download.path, incoming.toRequest(), {
    name: download.name,
    download: !inline,
    // An <img> shows an SVG without its scripts. Opened by itself it is saved, and sandboxed besides.
    type: inline || download.type === "image/svg+xml" ? download.type : "application/octet-stream",
    headers: {
      "content-security-policy": "sandbox; default-src 'none'; media-src 'self'; style-src 'unsafe-inline'",
      "x-content-type-options": "nosniff",
    },
  });
});
