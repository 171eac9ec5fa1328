import { lookup } from "mrmime";

/** Common on the web, and not known to `mrmime`, which lists only standard types. */
const MORE_TYPES = new Map([
  ["ico", "image/x-icon"],
  ["tar", "application/x-tar"],
]);

export function contentTypeOf(name: string): string {
  const extension = /\.(\w+)$/.exec(name)?.[1].toLowerCase() ?? "";
  const known: unknown = MORE_TYPES.get(extension) ?? lookup(extension);
  if (typeof known !== "string") return "application/octet-stream";
  return known.startsWith("text/") ? `${known}; charset=utf-8` : known;
}

export function isCompressible(name: string): boolean {
  return isCompressibleType(contentTypeOf(name));
}

export function isCompressibleType(type: string): boolean {
  return /^text\/|[/+](?:(?:x-nd)?json|xml|javascript|wasm|ttf|otf|x-icon)$/.test(type);
}
