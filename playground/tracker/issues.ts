import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { channel, type useUpload } from "pagewire";
import { database, FILES_FOLDER, query } from "./database.ts";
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

/** Carries the id of the issue that changed. */
export const changes = channel<number>("tracker");

const ISSUES =
  "select issues.id, title, body, priority, open, name as author from issues join users on users.id = author";
const COMMENTS = "select comments.id, text, name as author from comments join users on users.id = author";

export function listIssues(): Issue[] {
  return query(`${ISSUES} order by open desc, issues.id desc`);
}

export function findThread(id: number): Thread | undefined {
  const [issue] = query<Issue>(`${ISSUES} where issues.id = ?`, id);
  if (!issue) return undefined;
  return {
    ...issue,
    files: query("select id, name from files where issue = ? order by rowid", id),
    comments: query(`${COMMENTS} where issue = ? order by comments.id`, id),
  };
}

export function findAttachment(id: string): Attachment | undefined {
  return query<Attachment>("select id, name from files where id = ?", id)[0];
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
    const sql = "insert into issues (author, title, body, priority) values (?, ?, ?, ?) returning id";
    const [{ id }] = query<{ id: number }>(sql, author.id, title, body, priority);
    for (const file of files) query("insert into files values (?, ?, ?)", file.id, id, file.name);
    return id;
  })();
  await changes.publish(issue);
  return issue;
}

export async function addComment(issue: number, author: User, text: string): Promise<void> {
  query("insert into comments (issue, author, text) values (?, ?, ?)", issue, author.id, text);
  await changes.publish(issue);
}

export async function setOpen(issue: number, open: boolean): Promise<void> {
  query("update issues set open = ? where id = ?", Number(open), issue);
  await changes.publish(issue);
}
