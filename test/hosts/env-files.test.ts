// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the references of .env files
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test, vi } from "vitest";
import { readEnvFiles } from "../../src/foundation/env/files.ts";

const folder = mkdtempSync(join(tmpdir(), "pagewire-env-"));
afterAll(() => rmSync(folder, { recursive: true }));
vi.stubEnv("REAL", "$HOME$&");

function read(text: string) {
  const warnings: string[] = [];
  writeFileSync(join(folder, ".env"), text);
  const value = readEnvFiles(folder, "production", (message) => warnings.push(message)).get("KEY");
  return { value, warnings };
}

test.each([
  ['KEY="ab#cd" # a note', "ab#cd"],
  ["# a note\n\nexport KEY = ab # it's a note\r\n  # another", "ab"],
  ["KEY= # a note", ""],
  ["A=x$&y\nKEY=<${A}>", "<x$&y>"],
  ["A=x$$ $' $` $1\nKEY=<$A>", "<x$$ $' $` $1>"],
  ["A=\\$HOME\nKEY=$A", "$HOME"],
  ["KEY=$REAL", "$HOME$&"],
  ["A=C:\\\nB=b\nKEY=$A$B", "C:\\b"],
  ["A=a\nKEY=\\$A $A", "$A a"],
  ["A={a-b}\nKEY=${UNSET:-${A}}", "{a-b}"],
  ["A=a\nKEY=${UNSET:-$A}b", "ab"],
  ["KEY=${UNSET:-a$&b$$}", "a$&b$$"],
  ["KEY=${KEY:-3000}", "3000"],
  ["A=a\nKEY=${A:+set}${UNSET+set}", "set"],
  ["A=b\nA_b=c\nKEY=${A_${A}}", "c"],
  ['KEY="one\\ntwo"', "one\ntwo"],
  ['KEY="-----BEGIN-----\nAB==\nCD=\n-----END-----"', "-----BEGIN-----\nAB==\nCD=\n-----END-----"],
  ["KEY='{\"a\":1}'", '{"a":1}'],
  ["KEY=it's", "it's"],
])("%j gives %j, and no warning", (text, value) => {
  expect(read(text)).toEqual({ value, warnings: [] });
});

test.each([
  ["KEY=secret#secret", "secret", "in quotes"],
  ["KEY=#secret", "", "in quotes"],
  ["KEY=a$secret", "a", "names no variable"],
  ["KEY=a$constructor", "a", "names no variable"],
  ["KEY=${secret:?}", "", "names no variable"],
  ["KEY=secret$KEY", "secret", "names no variable"],
  ["KEY=secret$B\nB=b$KEY", "secret", "set after it"],
  ["KEY=${B:-secret}\nB=b", "secret", "set after it"],
  ["A=secret\nKEY='$A'", "secret", "single quotes"],
  ['KEY="secret\nB=b', '"secret', "quote"],
  ['KEY=secret"', 'secret"', "quote"],
  ['KEY="secret" secret', '"secret" secret', "quote"],
  ["KEY=“secret”", "“secret”", "quote"],
  ['KEY="secret\nB=secret"', "secret\nB=secret", "next line"],
  ["KEY:\nB=secret", "B=secret", "next line"],
  ['KEY="secret\\"s"', 'secret\\"s', "backslash"],
  ['KEY="C:\\new\\secret"', "C:\new\\secret", "line break"],
  ["KEY=secret\nKEY=b", "b", "twice"],
  ["KEY=secret\nsecret+/\nsecret==\n-----END-----", "secret", "lines 2, 4"],
])("%j gives %j, and a warning that names the variable alone", (text, value, advice) => {
  const result = read(text);
  expect(result).toEqual({ value, warnings: [expect.stringContaining(advice)] });
  expect(result.warnings[0]).toContain("KEY");
  expect(result.warnings[0]).not.toContain("secret");
});
