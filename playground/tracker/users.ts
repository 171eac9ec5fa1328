import { randomBytes, scrypt, timingSafeEqual } from "node:crypto";
import { promisify } from "node:util";
import { sql } from "../database.ts";

export interface User {
  id: number;
  name: string;
}

declare module "pagewire" {
  interface SessionData {
    memberId: number;
  }
  interface Locals {
    member?: User;
  }
}

const KEY_BYTES = 32;
const hash = promisify<string, string, number, Buffer>(scrypt);

/** Gives nothing if the name is taken. */
export async function signUp(name: string, password: string): Promise<User | undefined> {
  const salt = randomBytes(16).toString("hex");
  const key = await hash(password, salt, KEY_BYTES);
  const insert = "insert into users (name, password) values (?, ?) on conflict do nothing returning id, name";
  return sql<User>(insert, name, `scrypt:${salt}:${key.toString("hex")}`)[0];
}

export async function logIn(name: string, password: string): Promise<User | undefined> {
  const [row] = sql<User & { password: string }>("select * from users where name = ?", name);
  if (!row) return undefined;
  const [, salt, key] = row.password.split(":");
  const matches = timingSafeEqual(await hash(password, salt, KEY_BYTES), Buffer.from(key, "hex"));
  return matches ? { id: row.id, name: row.name } : undefined;
}

export function findUser(id: number | undefined): User | undefined {
  return id === undefined ? undefined : sql<User>("select id, name from users where id = ?", id)[0];
}
