import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { notFound, type Query, query, type useUpload } from "pagewire";
import { database, FILES_FOLDER, sql } from "../database.ts";
import type { User } from "./users.ts";

interface Report {
  title: string;
  body: string;
  priority: string;
}

export interface Issue extends Report {
  id: number;
  open: 0 | 1;
  author: string;
}

interface Attachment {
  id: string;
  name: string;
}

export interface Thread extends Issue {
  files: Attachment[];
  comments: { id: number; author: string; text: string }[];
}

const ISSUES =
  "select issues.id, title, body, priority, open, name as author from issues join users on users.id = author";
const COMMENTS = "select comments.id, text, name as author from comments join users on users.id = author";

export const issues: Query<[], Issue[]> = query("issues", () =>
  sql<Issue>(`${ISSUES} order by open desc, issues.id desc`),
);

export const thread: Query<[id: number], Thread> = query("thread", (id: number): Thread => {
  const [issue] = sql<Issue>(`${ISSUES} where issues.id = ?`, id);
  if (!issue) throw notFound("There is no such issue");
  return {
    ...issue,
    files: sql("select id, name from files where issue = ? order by rowid", id),
    comments: sql(`${COMMENTS} where issue = ? order by comments.id`, id),
  };
});

export function findAttachment(id: string): Attachment | undefined {
  return sql<Attachment>("select id, name from files where id = ?", id)[0];
}

export async function addIssue(
  author: User,
  { title, body, priority }: Report,
  uploads: ReturnType<typeof useUpload>["files"],
): Promise<number> {
  // The files come first, so that no row names one that is missing.
  const files: Attachment[] = [];
  for (const upload of uploads) {
    const id = randomUUID();
    await upload.keep(join(FILES_FOLDER, id));
    files.push({ id, name: upload.name });
  }
  const issue = database().transaction((): number => {
    const insert = "insert into issues (author, title, body, priority) values (?, ?, ?, ?) returning id";
    const [{ id }] = sql<{ id: number }>(insert, author.id, title, body, priority);
    for (const file of files) sql("insert into files values (?, ?, ?)", file.id, id, file.name);
    return id;
  })();
  await issues.invalidate();
  return issue;
}

export async function addComment(issue: number, author: User, text: string): Promise<void> {
  sql("insert into comments (issue, author, text) values (?, ?, ?)", issue, author.id, text);
  await thread.invalidate(issue);
}

export async function setOpen(issue: number, open: boolean): Promise<void> {
  sql("update issues set open = ? where id = ?", Number(open), issue);
  await Promise.all([issues.invalidate(), thread.invalidate(issue)]);
}
