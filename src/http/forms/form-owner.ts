import { httpError } from "../../../runtime/control-flow.ts";
import type { View } from "../../live/view/view.ts";

const BINDING = "form owner 1";
const DIGEST_BYTES = 12;

/** Keyed digests of the view's account, which do not reveal it: under the present secret, and then under each old one. */
function digestsOf({ site, session }: View): string[] {
  const { accountKey } = site.cookies;
  const account = accountKey === undefined ? undefined : session.get(accountKey);
  if (account === undefined) return [];
  const digests = site.sealer.keysFor(Buffer.from(JSON.stringify(account)), BINDING);
  return digests.map((digest) => digest.toString("base64url", 0, DIGEST_BYTES));
}

/** Goes into each form of a page that is rendered for an account. */
export function ownerDigest(view: View): string | undefined {
  return digestsOf(view)[0];
}

/** Throws if the form was rendered for another account than the one that posts it. Anyone may post a form with no digest. */
export function checkOwner(view: View, digest: string | undefined): void {
  if (digest && !digestsOf(view).includes(digest))
    throw httpError(409, "This form was not sent, because the account that opened it is no longer logged in.");
}
