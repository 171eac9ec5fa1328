import type { Hash } from "node:crypto";
import type { Bucket, FileList } from "./bucket.ts";
import { placesOf } from "./places.ts";
import type { UploadedFile } from "./types.ts";

/**
 * `onAdd` may hand a file to work that must not be done twice, and may be the check that lets it in. So the browser gets a
 * sealed receipt, which spares the file a second `onAdd` after a rebuild. It holds for those bytes, in that list, for that user.
 */
export class Receipt {
  private readonly bucket: Bucket;
  private readonly binding: string;

  constructor(bucket: Bucket, list: FileList, { name, type }: UploadedFile, content: Hash) {
    const { session, page } = bucket.view;
    const [id = ""] = [...bucket.lists].find(([, each]) => each === list) ?? [];
    const subject = [session.state.id, page.url.pathname, placesOf(bucket)[id], name, type, content.digest("base64")];
    this.bucket = bucket;
    this.binding = `receipt 1 ${JSON.stringify(subject)}`;
  }

  isProvedBy(sealed: string | undefined): boolean {
    return sealed !== undefined && this.bucket.view.site.sealer.open(sealed, this.binding) !== undefined;
  }

  seal(): string {
    const { sealer, settings } = this.bucket.view.site;
    return sealer.seal("", this.binding, settings.checkpointMaxAgeMs);
  }
}
