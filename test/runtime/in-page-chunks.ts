/** Takes the place of client/loader/import-chunk.ts. in-page.ts has the chunks that the diff calls, and all others do nothing. */

export const RETRY_MS = 0;
export const importChunk = async () => ({ default() {} });
