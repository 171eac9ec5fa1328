import type { IncomingMessage } from "node:http";
import { httpError } from "../../../runtime/control-flow.ts";
import type { Incoming } from "../../routing/context.ts";
import { HOP_BY_HOP } from "../../routing/fetched-response.ts";
import type { Site } from "../../routing/site.ts";
import { bodyOf } from "./body.ts";
import { readForwarded } from "./proxy-headers.ts";

/** A request with its target as it was written, which `URL` would have tidied. */
export interface RawIncoming extends Incoming {
  readonly rawPath: string;
  /** With its "?". */
  readonly rawQuery: string;
}

type Headers = Incoming["headers"];

/** Whoever is waiting for the answer. */
export interface Client {
  readonly signal: AbortSignal;
  /** A `Request` follows a signal only until it is collected, so the client holds on to those that are made for it. */
  keep(request: Request): void;
}

interface Source {
  method: string;
  target: string;
  headers: Headers;
  secure: boolean;
  address: string;
  body(): AsyncIterable<Uint8Array> | undefined;
  client: Client | undefined;
}

/** Undefined if the host or the target cannot be part of a URL. */
function read(source: Source, site: Site): RawIncoming | undefined {
  const { method, headers } = source;
  const ownHost = headers.host ?? headers[":authority"] ?? "localhost";
  const {
    address = source.address,
    protocol = source.secure ? "https" : "http",
    host = ownHost,
    prefix,
  } = readForwarded(headers, ownHost, site);
  // A proxy that strips the base path says so, and it is put back here.
  const stripped = prefix && `${prefix}/` === site.manifest.base;
  const target = (stripped ? prefix : "") + source.target.replace(/^https?:\/\/[^/]*/, "");
  if (target[0] !== "/" || !/^[\w.:[\]-]+$/.test(host)) return undefined;
  const mark = target.indexOf("?");
  const rawPath = mark < 0 ? target : target.slice(0, mark);
  let url: URL;
  try {
    url = new URL(`${/^(?:https|wss)$/.test(protocol) ? "https" : "http"}://${host}${target}`);
  } catch {
    return undefined;
  }
  return {
    method,
    url,
    headers,
    rawPath,
    rawQuery: target.slice(rawPath.length),
    clientAddress: address,
    unlimitedBody: source.body,
    hasLeft: () => source.client?.signal.aborted === true,
    toRequest(buffered) {
      const chunks = buffered || method === "GET" || method === "HEAD" ? undefined : source.body();
      const init = {
        method,
        // `fetch` refuses a request that has any of the others, so it could not be sent on.
        headers: Object.entries(headers).filter(
          ([name]) => name[0] !== ":" && name !== "expect" && !HOP_BY_HOP.test(name),
        ),
        body: buffered ?? (chunks && limited(chunks, Number(headers["content-length"]), site.settings.maxBodyBytes)),
        signal: source.client?.signal,
        // A redirect from where it is sent on to is for the browser to follow.
        redirect: "manual",
        duplex: "half",
      };
      const request = new Request(url, init as RequestInit);
      source.client?.keep(request);
      return request;
    },
  };
}

function limited(chunks: AsyncIterable<Uint8Array>, declared: number, max: number): ReadableStream<Uint8Array> {
  let iterator: AsyncIterator<Uint8Array> | undefined;
  let size = 0;
  const tooLarge = (): Error => httpError(413, `The request's body is over maxBodyBytes (${max}).`);
  return new ReadableStream(
    {
      async pull(controller) {
        if (declared > max) throw tooLarge();
        iterator ??= chunks[Symbol.asyncIterator]();
        const { done, value } = await iterator.next();
        if (done) return controller.close();
        size += value.length;
        if (size <= max) return controller.enqueue(value);
        await iterator.return?.();
        throw tooLarge();
      },
      cancel: () => void iterator?.return?.(),
    },
    // Nothing is read until someone asks, so a request that falls through to a host server keeps its body.
    { highWaterMark: 0 },
  );
}

/** What Express and Connect add to a request. */
type HostedMessage = IncomingMessage & { originalUrl?: string; body?: unknown };

export function fromNode(request: HostedMessage, site: Site, client?: Client): RawIncoming | undefined {
  // Node reads the bytes of a target as Latin-1. Those that a client left unescaped are escaped here as they were.
  const target = (request.originalUrl ?? request.url ?? "").replace(
    /[\x80-\xff]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  return read(
    {
      method: request.method ?? "GET",
      target,
      headers: request.headers as Headers,
      secure: "encrypted" in request.socket && request.socket.encrypted === true,
      address: request.socket.remoteAddress ?? "",
      body() {
        if (!request.readableEnded || request.body === undefined) return bodyOf(request);
        throw new Error("The host server has read this request's body. Mount Pagewire before its body parsers.");
      },
      client,
    },
    site,
  );
}

export function fromWeb(request: Request, site: Site, client?: Client): RawIncoming | undefined {
  const url = new URL(request.url);
  return read(
    {
      method: request.method,
      target: url.pathname + url.search,
      headers: { ...Object.fromEntries(request.headers), host: url.host },
      secure: url.protocol === "https:",
      address: "",
      body: () => (request.body ?? undefined) as AsyncIterable<Uint8Array> | undefined,
      client,
    },
    site,
  );
}
