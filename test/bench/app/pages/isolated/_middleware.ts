/** Cross-origin isolation gives the page a clock of 5 µs in place of 100. */
export default async function isolate(_, next) {
  const response = await next();
  response.headers.set("cross-origin-opener-policy", "same-origin");
  response.headers.set("cross-origin-embedder-policy", "require-corp");
  return response;
}
