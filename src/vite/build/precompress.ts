import { existsSync, readdirSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { brotliCompress, constants, gzip } from "node:zlib";
import { isCompressible } from "../../http/content/content-types.ts";
import { ENCODINGS, type Encoding, EXTENSIONS } from "../../http/content/encodings.ts";

/** Below this, the header that names the encoding eats the gain. */
const MIN_BYTES = 256;
/** Brotli's best quality takes seconds for each megabyte, so larger files get a quicker one. */
const MAX_BEST_BYTES = 1024 * 1024;

const compressors: Record<Encoding, (bytes: Buffer) => Promise<Buffer>> = {
  br: (bytes) =>
    promisify(brotliCompress)(bytes, {
      params: { [constants.BROTLI_PARAM_QUALITY]: bytes.length > MAX_BEST_BYTES ? 6 : 11 },
    }),
  gzip: (bytes) => promisify(gzip)(bytes, { level: 9 }),
};

/** Writes `name.br` and `name.gz` beside each file that gains by it. One that is there already is left as it is. */
export async function precompress(folder: string): Promise<void> {
  for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true })) {
    if (!entry.isFile() || !isCompressible(entry.name)) continue;
    const file = join(entry.parentPath, entry.name);
    const bytes = await readFile(file);
    if (bytes.length < MIN_BYTES) continue;
    await Promise.all(
      ENCODINGS.map(async (encoding) => {
        const target = file + EXTENSIONS[encoding];
        if (existsSync(target)) return;
        const packed = await compressors[encoding](bytes);
        if (packed.length < bytes.length) await writeFile(target, packed);
      }),
    );
  }
}
