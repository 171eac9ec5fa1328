import { isKeyOf } from "./plain-object.ts";

const KB = 1024;
const MB = 1024 * KB;
const SECOND = 1000;
const MINUTE = 60 * SECOND;
const DAY = 24 * 60 * MINUTE;

/** Node runs a longer timer at once. */
export const MAX_TIMER_MS: number = 2 ** 31 - 1;

/** Every limit and timeout. docs/limits.md says what happens past each. */
export const DEFAULT_SETTINGS = {
  /** The largest frame that a browser may send. */
  maxFrameBytes: MB,
  /** How deep arrays and maps may nest in such a frame. */
  maxFrameDepth: 32,
  /** Events that one view starts in a second. More wait their turn. */
  eventsPerSecond: 1000,
  /** Events of one view that may wait, and their total size. */
  maxQueuedEvents: 1024,
  maxQueuedBytes: 16 * MB,
  /** Handlers of one view that may be running at once. Later events wait. */
  maxRunningEvents: 1000,
  /** Patches that one browser has not confirmed. Past it the view stops rendering until the browser catches up. */
  maxBufferedBytes: MB,
  /** Views in one process, of every stage. */
  maxViews: 100_000,
  /** How much of the heap, or of this process's part of the container, may be in use for another view to be taken. */
  maxMemoryPercent: 70,
  /** Views that are being rebuilt or revalidated at once. Others wait their turn. */
  maxRunningRebuilds: 64,
  /** Queries that are being read again at once. Others wait their turn. */
  maxRunningQueries: 64,
  maxUnclaimedViews: 2000,
  /** The size of all unclaimed views together, in holes and list items. */
  maxUnclaimedHoles: 2_000_000,
  maxParkedViews: 10_000,
  /** The state in one checkpoint. */
  maxCheckpointBytes: 512 * KB,
  /** The path, query and hash of an address that a page goes to. Node takes 16 KB for all headers of a request. */
  maxUrlBytes: 12 * KB,
  /** The body of an HTTP request. */
  maxBodyBytes: 10 * MB,
  /** What `useUpload` takes unless it says otherwise: the size of one file, and the number of files. */
  maxUploadBytes: 100 * MB,
  maxUploadFiles: 20,
  /** All the uploads that one process holds on disk. */
  maxUploadTotalBytes: 20 * 1024 * MB,
  /** How long `executeJs` waits for its result unless it says otherwise. */
  scriptTimeoutMs: 10 * SECOND,
  /** How long a query may take, and how long a page is held back for a promise. */
  dataTimeoutMs: 30 * SECOND,
  /** How old a query's result may be for a page that is loading to show it without a new read. */
  queryFreshMs: 2 * SECOND,
  /** How long a rendered view waits for its socket. */
  claimMs: 30 * SECOND,
  /** How long a view waits for a dropped socket to return. */
  parkMs: 5 * MINUTE,
  /** The time between heartbeats. A browser that misses two counts as gone. */
  heartbeatMs: 20 * SECOND,
  /** How long a new connection may take to say hello. */
  helloMs: 10 * SECOND,
  checkpointMaxAgeMs: DAY,
  /** How long a cookie session lasts without a visit. */
  sessionMaxAgeMs: 30 * DAY,
  /** How long the list of URLs in the sitemap is kept. */
  sitemapMaxAgeMs: 10 * MINUTE,
  /** How long an idle HTTP connection is kept. Balancers keep theirs for 60 s, and must not use one as it closes. */
  keepAliveMs: 65 * SECOND,
  /** At shutdown, how long the server goes on serving while it reports that it is not ready. */
  shutdownDelayMs: 0,
  /** At shutdown, the longest time over which views are told to move. */
  drainMs: 5 * SECOND,
  /** At shutdown, how long running handlers and requests may take to end. */
  shutdownMs: 20 * SECOND,
  /** How long a server worker may leave its supervisor's heartbeat unanswered before it is replaced. */
  workerHungMs: 10 * SECOND,
  /** How long a tab whose socket has dropped stays present. */
  presenceGraceMs: 10 * SECOND,
  /** How long the users of a server that has gone silent stay present. */
  presenceTimeoutMs: 16 * SECOND,
  /** When the browser fires `slow-start` and `slow-event`. */
  slowStartMs: 2 * SECOND,
  slowEventMs: 2 * SECOND,
};

export type Settings = typeof DEFAULT_SETTINGS;

export function resolveSettings(overrides: Partial<Settings> = {}): Settings {
  const settings = { ...DEFAULT_SETTINGS };
  for (const [name, value] of Object.entries(overrides)) {
    if (!isKeyOf(settings, name)) {
      throw new Error(`There is no setting "${name}". The settings are ${Object.keys(settings).join(", ")}.`);
    }
    if (value === undefined) continue;
    const mayBeZero = name === "shutdownDelayMs";
    if (!Number.isFinite(value) || value < 0 || (value === 0 && !mayBeZero)) {
      const range = mayBeZero ? "from 0 up" : "above 0";
      throw new Error(`The setting "${name}" must be a number ${range}, not ${String(value)}.`);
    }
    settings[name] = value;
  }
  return settings;
}
