export const RETRY_MS = 1000;

/** Only a chunk that works without the main script has an export. */
interface ChunkModule {
  default?(...args: unknown[]): unknown;
}

/** A browser remembers that an import failed, so a second try needs another URL. */
export function importChunk(path: string, afresh?: boolean): Promise<ChunkModule> {
  return import(/* @vite-ignore */ `${path}.js${afresh ? `?${Date.now()}` : ""}`);
}
