/** The name of a type, without the prefix "Trusted". */
type Kind = "HTML" | "Script" | "ScriptURL";
const PREFIX_LENGTH = 7;

type Policy = Record<`create${Kind}`, (text: string) => string>;

interface TrustedTypes {
  createPolicy(name: string, rules: Policy): Policy;
  getAttributeType(tag: string, name: string, namespace: string | null): string | null;
}

const { trustedTypes }: Window & { trustedTypes?: TrustedTypes } = window;

/** Made on first use, so that a page which needs none reports no violation. */
let policy: Policy | undefined;

const asItIs = (text: string): string => text;

/**
 * Vouches for text that the server has written for this very sink, where users' text has been escaped already. The result
 * passes for a string.
 */
export function trusted(kind: Kind, text: string): string {
  try {
    policy ??= trustedTypes?.createPolicy("pagewire", {
      createHTML: asItIs,
      createScript: asItIs,
      createScriptURL: asItIs,
    });
  } catch {
    // The CSP forbids the name. Plain text still does where it is not enforced, or the app has a default policy.
  }
  return policy?.[`create${kind}`](text) ?? text;
}

/** Writes to a sink. A refusal must not fail the patch, since the redraw that follows would be refused too. */
export function writeTrusted(kind: Kind, text: string, write: (text: string) => unknown): void {
  try {
    write(trusted(kind, text));
  } catch (error) {
    console.error("Pagewire: the CSP needs trusted-types pagewire", error);
  }
}

/** Undefined for an attribute that takes any string. `xlink:href` is a sink wherever `href` is. */
export function kindOfAttribute(element: Element, name: string): Kind | undefined {
  const type = trustedTypes?.getAttributeType(element.localName, name.replace(/.*:/, ""), element.namespaceURI);
  return type?.slice(PREFIX_LENGTH) as Kind | undefined;
}

/** Replaces an element's content with text, which in a script is a sink. */
export function setText(element: Element, text: string): void {
  const write = (own: string): string => (element.textContent = own);
  if (element.localName === "script") writeTrusted("Script", text, write);
  else write(text);
}
