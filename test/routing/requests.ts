import { type IncomingHttpHeaders, request } from "node:http";

type Options = { method?: string; headers?: Record<string, string>; body?: string };
type Reply = { status: number; headers: IncomingHttpHeaders; bytes: Buffer; text: string; heading?: string };

/** Sends the path exactly as it is written, follows no redirect and unpacks nothing, unlike `fetch`. */
export function send({ port }: { port: number }, path: string, { body, ...options }: Options = {}) {
  return new Promise<Reply>((resolve, reject) => {
    request({ host: "127.0.0.1", port, path, agent: false, ...options }, async (response) => {
      const bytes = Buffer.concat(await response.toArray());
      const text = bytes.toString();
      const heading = /<h1[^>]*>(.*?)<\/h1>/s.exec(text)?.[1].replace(/<!--.*?-->/g, "");
      resolve({ status: response.statusCode as number, headers: response.headers, bytes, text, heading });
    })
      .on("error", reject)
      .end(body);
  });
}
