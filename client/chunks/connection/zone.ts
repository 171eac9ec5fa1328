import { ZONE_COOKIE } from "../../../runtime/protocol.ts";
import { defineChunk } from "../../loader/chunks.ts";

const YEAR_SECONDS = 365 * 24 * 60 * 60;

/** Lets the next request tell the time zone. */
function zone(name: string, path: string): void {
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API needs HTTPS
  document.cookie = `${ZONE_COOKIE}=${name};path=${path};max-age=${YEAR_SECONDS};samesite=lax`;
}

defineChunk("zone", zone);
