import { httpError } from "../../../runtime/control-flow.ts";
import type { View } from "../../live/view/view.ts";

const BINDING = "form owner 1";
const MARK_BYTES = 12;

/** What stands for the view's account without telling it: under the present secret, and then under each old one. */
function marksOf({ site, session }: View): string[] {
  const { accountKey } = site.cookies;
  const account = accountKey === undefined ? undefined : session.get(accountKey);
  if (account === undefined) return [];
  const digests = site.sealer.keysFor(Buffer.from(JSON.stringify(account)), BINDING);
  return digests.map((digest) => digest.toString("base64url", 0, MARK_BYTES));
}

/** Goes into each form of a page that is rendered for an account. */
export function ownerMark(view: View): string | undefined {
  return marksOf(view)[0];
}

/** Throws if the form was rendered for another account than the one that posts it. Anyone may post a form with no mark. */
export function checkOwner(view: View, mark: string | undefined): void {
  if (mark && !marksOf(view).includes(mark))
    throw httpError(409, "This form was not sent, because the account that opened it is no longer logged in.");
}
