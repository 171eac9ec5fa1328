export function POST({ url, session }) {
  session.clear();
  session.set("user", url.searchParams.get("user"));
  return new Response("in");
}
