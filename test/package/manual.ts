import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { repository } from "../support/app-folder.ts";

export interface Block {
  language: string;
  /** Of the opening fence. */
  line: number;
  code: string;
}

/** Splits a page into its fenced blocks, however they are indented or fenced, and the prose around them. */
function readPage(path: string) {
  const blocks: Block[] = [];
  let prose = "";
  let fence: string | undefined;
  for (const [index, text] of readFileSync(join(repository, path), "utf8").split(/\r?\n/).entries()) {
    const opening = /^[\s>]*(`{3,}|~{3,})\s*(.*)/.exec(text);
    if (fence) {
      if (text.trim() === fence) fence = undefined;
      else blocks[blocks.length - 1].code += `${text}\n`;
    } else if (opening) {
      fence = opening[1];
      blocks.push({ language: opening[2], line: index + 1, code: "" });
    } else prose += `${text}\n`;
  }
  if (fence) throw new Error(`${path}:${blocks.at(-1)?.line} opens a block that never ends.`);
  return { path, blocks, prose };
}

const docs = readdirSync(join(repository, "docs"), { recursive: true, encoding: "utf8" });

export const pages = ["README.md", ...docs.filter((name) => name.endsWith(".md")).map((name) => `docs/${name}`)].map(
  readPage,
);
