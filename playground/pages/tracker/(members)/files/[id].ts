import { fileResponse, type LoadContext, notFound } from "pagewire";
import { FILES_FOLDER } from "../../../../database.ts";
import { findAttachment } from "../../../../tracker/issues.ts";

export function GET({ params, request }: LoadContext): Promise<Response> {
  const file = findAttachment(params.id);
  if (!file) throw notFound("There is no such file");
  return fileResponse(file.id, request, { root: FILES_FOLDER, name: file.name, download: true });
}
