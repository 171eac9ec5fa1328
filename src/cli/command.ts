import type { ParseArgsConfig } from "node:util";

export interface Command {
  /** One line, for the list of commands. */
  summary: string;
  /** What follows the command's name in its usage line. */
  usage: string;
  /** The rest of its `--help`. */
  help: string;
  options: ParseArgsConfig["options"];
  maxArguments: number;
  /** Resolves to the exit code. The message of an error that it throws is printed. */
  run(options: Record<string, unknown>, args: string[]): Promise<number>;
}
