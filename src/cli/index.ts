#!/usr/bin/env node
import { createRequire } from "node:module";
import { parseArgs } from "node:util";
import { errorFields } from "../foundation/error-fields.ts";
import type { Command } from "./command.ts";
import { init } from "./init.ts";
import { routes } from "./routes.ts";
import { status } from "./status.ts";
import { table } from "./table.ts";

const COMMANDS: Record<string, Command> = { init, routes, status };

/** The exit code for a command line that makes no sense. */
const MISUSE = 2;

function overview(): string {
  const commands = table(Object.entries(COMMANDS).map(([name, { summary }]) => [name, summary]));
  return `Usage: pagewire <command>\n\n${commands}\n\n"pagewire <command> --help" says more. --version prints the version.`;
}

function print(text: string, code = 0): number {
  (code ? console.error : console.log)("%s", text);
  return code;
}

async function main([name, ...args]: string[]): Promise<number> {
  if (name === undefined || name === "--help" || name === "-h" || name === "help") return print(overview());
  if (name === "--version") return print(createRequire(import.meta.url)("pagewire/package.json").version);
  if (!Object.hasOwn(COMMANDS, name)) return print(`There is no command "${name}".\n\n${overview()}`, MISUSE);
  const command = COMMANDS[name];
  const usage = `Usage: pagewire ${name} ${command.usage}`;
  let parsed: { values: Record<string, unknown>; positionals: string[] };
  try {
    const options = { ...command.options, help: { type: "boolean", short: "h" } } as const;
    parsed = parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    return print(`${errorFields(error).message?.split(". ")[0]}.\n${usage}`, MISUSE);
  }
  const { values, positionals } = parsed;
  if (values.help) return print(`${usage}\n\n${command.summary}\n\n${command.help}`);
  const extra = positionals[command.maxArguments];
  if (extra !== undefined) return print(`Unexpected argument "${extra}".\n${usage}`, MISUSE);
  return command.run(values, positionals).catch((error: Error) => print(error.message, 1));
}

process.exitCode = await main(process.argv.slice(2));
