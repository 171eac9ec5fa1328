const PLACEHOLDER_HOST = "path.invalid";

/** A URL that is a path alone, such as `/a?x=1`. It has no origin, and as text it is that path. */
export class BarePath extends URL {
  constructor(path: string) {
    super(`https://${PLACEHOLDER_HOST}${path}`);
  }
}

function text(this: URL): string {
  // A path can come to start with two slashes, which a browser would take for a host.
  return this.pathname.replace(/^\/+/, "/") + this.search + this.hash;
}

Object.defineProperties(BarePath.prototype, {
  href: { get: text },
  toString: { value: text },
  toJSON: { value: text },
  ...Object.fromEntries(["origin", "protocol", "host", "hostname"].map((part) => [part, { get: () => "" }])),
});
