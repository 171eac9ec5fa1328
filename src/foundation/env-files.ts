import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "dotenv";
import { expand } from "dotenv-expand";

type Warn = (message: string) => void;

/** The variables that came from files, and not from the real environment. */
export const fromEnvFiles = new Map<string, string>();

/** Adds a folder's `.env` files to `process.env`, by Vite's rules, in place of what an earlier call has added. */
export function loadEnvFiles(folder: string, mode: string, warn: Warn): void {
  for (const [name, value] of fromEnvFiles) if (process.env[name] === value) delete process.env[name];
  fromEnvFiles.clear();
  const files = [".env", ".env.local", `.env.${mode}`, `.env.${mode}.local`];
  const entries = files.flatMap((name) => Object.entries(parse(readText(join(folder, name), warn))));
  const parsed = Object.fromEntries(entries.filter(([name]) => process.env[name] === undefined));
  warnOfLostText(parsed, warn);
  expand({ parsed, processEnv: { ...process.env } as Record<string, string> });
  for (const [name, value] of Object.entries(parsed)) {
    process.env[name] = value;
    fromEnvFiles.set(name, value);
  }
}

function readText(file: string, warn: Warn): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    // Python's virtual environments are often a folder of this name.
    if (code !== "ENOENT" && code !== "EISDIR") warn(`Cannot read ${file} (${code}), so its variables are not set.`);
    return "";
  }
  // Windows PowerShell writes UTF-16.
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)];
  if (!encoding && (!isUtf8(bytes) || bytes.includes(0)))
    warn(`${file} is not in UTF-8, and may be misread. Save it as UTF-8.`);
  return new TextDecoder(encoding).decode(bytes);
}

/** A `$` in a password starts a variable, and the rest would be gone without a word. */
function warnOfLostText(parsed: Record<string, string>, warn: Warn): void {
  const known = new Set(Object.keys(process.env));
  for (const [name, value] of Object.entries(parsed)) {
    const used = Array.from(
      value.matchAll(/(?<!\\)\$(?:([a-z_]\w*)|\{(\w+)\})/gi),
      ([, bare, braced]) => bare ?? braced,
    );
    if (used.some((each) => !known.has(each))) {
      warn(
        `${name} in a .env file has a "$" that names no variable set before it, so that part is left out. Write "\\$" for the sign.`,
      );
    }
    known.add(name);
  }
}
