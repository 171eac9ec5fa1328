import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "dotenv";
import { errorFields } from "../error-fields.ts";
import { expandValue } from "./references.ts";
import { checkSyntax } from "./syntax.ts";

type Warn = (message: string) => void;

/** The variables that came from files, and not from the real environment. */
export const fromEnvFiles = new Map<string, string>();

/** The variables of a folder's `.env` files, by Vite's rules. A value arrives whole, or `warn` is told its name. */
export function readEnvFiles(folder: string, mode: string, warn: Warn): Map<string, string> {
  const entries = [".env", ".env.local", `.env.${mode}`, `.env.${mode}.local`].flatMap((file) => {
    const text = readText(join(folder, file), warn);
    checkSyntax(text, file, warn);
    return Object.entries(parse(text));
  });
  const values = new Map(entries);
  const known = new Map(Object.entries(process.env));
  // Asked by name, since Windows ignores the case of one.
  const unset = [...values].filter(([name]) => process.env[name] === undefined);
  const later = new Set(unset.map(([name]) => name));
  for (const [name, written] of unset) {
    later.delete(name);
    const problems = new Set<string>();
    const value = expandValue(written, { known, later }, (problem) => problems.add(problem));
    for (const problem of problems) warn(`${name} in a .env file ${problem}`);
    known.set(name, value);
    values.set(name, value);
  }
  return values;
}

/** Reads the files, and adds what the real environment lacks to `process.env`, in place of what an earlier call has added. */
export function loadEnvFiles(folder: string, mode: string, warn: Warn): Map<string, string> {
  for (const [name, value] of fromEnvFiles) if (process.env[name] === value) delete process.env[name];
  fromEnvFiles.clear();
  const values = readEnvFiles(folder, mode, warn);
  for (const [name, value] of values) {
    if (process.env[name] !== undefined) continue;
    process.env[name] = value;
    fromEnvFiles.set(name, value);
  }
  return values;
}

function readText(file: string, warn: Warn): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    const { code } = errorFields(error);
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
