import { mkdirSync } from "node:fs";
import { join, resolve } from "node:path";
import Database from "libsql";

const folder = resolve(".data/tracker");
export const FILES_FOLDER = join(folder, "files");

const SCHEMA = `
  pragma busy_timeout = 5000;
  pragma journal_mode = wal;
  create table if not exists users (
    id integer primary key, name text not null unique collate nocase, password text not null);
  create table if not exists issues (
    id integer primary key, author integer not null references users,
    title text not null, body text not null, priority text not null, open integer not null default 1);
  create table if not exists comments (
    id integer primary key, issue integer not null references issues, author integer not null references users,
    text text not null);
  create table if not exists files (id text primary key, issue integer not null references issues, name text not null);
  pragma user_version = 1;
`;

let connection: Database.Database | undefined;

/** Opened on first use, so that the other examples leave nothing on disk. */
export function database(): Database.Database {
  if (connection) return connection;
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const opened = new Database(join(folder, "tracker.db"));
  opened.exec(SCHEMA);
  connection = opened;
  return opened;
}

export function query<Row>(sql: string, ...values: (string | number)[]): Row[] {
  return database().prepare(sql).all(values) as Row[];
}
