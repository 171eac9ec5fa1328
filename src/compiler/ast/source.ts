import { isUtf8 } from "node:buffer";
import { existsSync, readFileSync } from "node:fs";
import { type ESTree, parseSync } from "vite";
import { Scopes } from "./scopes.ts";

export interface Span {
  start: number;
  end: number;
}

/** An error in the shape that Vite's overlay and build log show with a file, a line and a frame. */
export class CompileError extends Error {
  readonly id: string;
  readonly loc: { file: string; line: number; column: number };
  readonly frame: string;

  constructor(message: string, source: Source, offset: number) {
    const { line, column } = source.position(offset);
    super(`${source.name}:${line}:${column + 1}: ${message}`);
    this.name = "CompileError";
    this.id = source.file;
    this.loc = { file: source.file, line, column };
    this.frame = `${source.code.split("\n")[line - 1].trimEnd()}\n${" ".repeat(column)}^`;
    this.stack = `${this.name}: ${this.message}\n${this.frame}`;
  }
}

/** One file's text and syntax tree. */
export class Source {
  readonly code: string;
  readonly file: string;
  /** The file as messages name it. */
  readonly name: string;
  readonly program: ESTree.Program;
  readonly comments: { value: string }[];
  private readonly lineStarts: number[];
  private resolved: Scopes | undefined;

  constructor(code: string, file: string, name: string = file) {
    this.code = code;
    this.file = file;
    this.name = name;
    this.lineStarts = [0, ...Array.from(code.matchAll(/\n/g), (match) => match.index + 1)];
    // Read as UTF-8, every other byte of ASCII text in UTF-16 is a NUL, with or without a byte-order mark.
    if (code.slice(0, 4).includes("\0")) {
      throw new CompileError("This file is saved as UTF-16. Save it as UTF-8.", this, 0);
    }
    const replaced = code.indexOf("\ufffd");
    // Only the bytes tell whether the author typed that character or the decoder put it there.
    if (replaced >= 0 && existsSync(file) && !isUtf8(readFileSync(file))) {
      throw new CompileError("This character is not saved as UTF-8. Save the file as UTF-8.", this, replaced);
    }
    const { program, comments, errors } = parseSync(file, code);
    const [error] = errors;
    if (error) throw new CompileError(error.message, this, error.labels[0]?.start ?? 0);
    this.program = program;
    this.comments = comments;
  }

  get scopes(): Scopes {
    this.resolved ??= new Scopes(this.program);
    return this.resolved;
  }

  position(offset: number): { line: number; column: number } {
    const index = this.lineStarts.findLastIndex((start) => start <= offset);
    return { line: index + 1, column: offset - this.lineStarts[index] };
  }

  text({ start, end }: Span): string {
    return this.code.slice(start, end);
  }
}
