import { forbidden, useView } from "pagewire";
import type { User } from "./users.ts";

/** The user whom the guard let in. */
export function useMember(): User {
  const { member } = useView().locals;
  if (!member) throw forbidden();
  return member;
}
