import { type LoadContext, redirect } from "pagewire";
import { findUser } from "../../../tracker/users.ts";

export default function membersOnly(
  { session, locals }: LoadContext,
  next: () => Promise<Response>,
): Promise<Response> {
  locals.member = findUser(session.get("memberId"));
  if (!locals.member) throw redirect("/tracker/login");
  return next();
}
