import { errorFields } from "./error-fields.ts";

type Log = (fields: Record<string, unknown>, message: string) => void;

/** What Pagewire needs of a logger. A pino logger fits as it is; an error is in the field `err`. */
export interface Logger {
  debug: Log;
  info: Log;
  warn: Log;
  error: Log;
}

const LEVELS = { debug: 20, info: 30, warn: 40, error: 50 };

/** Users' text cannot start a line of its own, or steer a terminal. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, (character) =>
    character < " "
      ? JSON.stringify(character).slice(1, -1)
      : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

function readable(level: string, { err, ...fields }: Record<string, unknown>, message: string): string {
  const details = Object.keys(fields).length ? ` ${toJson(fields)}` : "";
  const lines = err === undefined ? [] : String(errorFields(err).stack ?? err).split("\n");
  return [`[pagewire] ${level}: ${oneLine(message)}${details}`, ...lines.map((line) => `  ${oneLine(line)}`)].join(
    "\n",
  );
}

function toJson(fields: Record<string, unknown>): string {
  const seen = new WeakSet<object>();
  const json = JSON.stringify(fields, (_, value: unknown) => {
    if (typeof value === "bigint") return String(value);
    if (typeof value !== "object" || value === null) return value;
    if (seen.has(value)) return "[repeated]";
    seen.add(value);
    if (!(value instanceof Error)) return value;
    const { name: type, message, stack, code, cause }: NodeJS.ErrnoException = value;
    return { type, message, stack, code, cause };
  });
  // JSON lets DEL, the C1 controls and the Unicode line breaks through.
  return oneLine(json);
}

/** Readable lines in development, and in production one JSON object a line, in pino's format. */
export function defaultLogger(dev: boolean): Logger {
  const at =
    (level: keyof Logger): Log =>
    (fields, message) => {
      if (LEVELS[level] < (LEVELS[process.env.PAGEWIRE_LOG_LEVEL as keyof Logger] ?? LEVELS.info)) return;
      const line = dev
        ? readable(level, fields, message)
        : toJson({ level: LEVELS[level], time: Date.now(), pid: process.pid, ...fields, msg: message });
      (LEVELS[level] >= LEVELS.warn ? console.error : console.log)("%s", line);
    };
  return { debug: at("debug"), info: at("info"), warn: at("warn"), error: at("error") };
}
