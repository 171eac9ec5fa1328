import { changes } from "../store.ts";

export async function POST() {
  await changes.publish(null);
  return new Response("told");
}
