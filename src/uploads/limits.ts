import type { Settings } from "../foundation/settings.ts";
import type { UploadOptions } from "./types.ts";

/** A file as the browser announces it. */
export interface Offer {
  id: string;
  name: string;
  size: number;
  type: string;
  preview: string;
  /** From an earlier view, whose `onAdd` has had the file. */
  token: string | undefined;
}

export function acceptList({ accept = [] }: UploadOptions): string[] {
  return [accept].flat().flatMap((entry) =>
    entry
      .toLowerCase()
      .split(/[\s,]+/)
      .filter(Boolean),
  );
}

function readableSize(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${["bytes", "KB", "MB", "GB"][power]}`;
}

/** Why a file is refused, in words for the user. `taken` is what the list has accepted. */
export function refusalOf(
  { name, size, type }: Offer,
  taken: { size: number }[],
  options: UploadOptions,
  settings: Settings,
): string | undefined {
  const { maxFiles = settings.maxUploadFiles, maxSize = settings.maxUploadBytes, maxTotalSize = Infinity } = options;
  const accepted = acceptList(options);
  const fits = (entry: string): boolean =>
    entry[0] === "."
      ? name.toLowerCase().endsWith(entry)
      : entry === "*/*" || (entry.endsWith("/*") ? type.startsWith(entry.slice(0, -1)) : type === entry);
  if (accepted.length && !accepted.some(fits))
    return `This type of file is not accepted. Choose ${accepted.join(", ")}.`;
  if (size > maxSize) return `This file is too large. The limit is ${readableSize(maxSize)}.`;
  if (taken.length >= maxFiles) return `Too many files. The limit is ${maxFiles}.`;
  if (taken.reduce((sum, file) => sum + file.size, size) > maxTotalSize)
    return `These files are too large together. The limit is ${readableSize(maxTotalSize)}.`;
  return undefined;
}

/** The last part of a name, without what could disguise it or break a line. */
export function displayName(name: string): string {
  const last = name.slice(Math.max(name.lastIndexOf("/"), name.lastIndexOf("\\")) + 1);
  const clean = last
    .slice(-255)
    .toWellFormed()
    .replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, "");
  return /^\.*$/.test(clean) ? "file" : clean;
}
