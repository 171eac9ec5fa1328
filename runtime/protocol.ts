/**
 * What crosses the wire. Every frame is one CBOR array. This is the only file that the browser client shares with
 * the server, so it holds constants and types alone.
 */

export const PROTOCOL_VERSION = 2;

/** Everything that Pagewire itself serves is under this folder of the base path. */
export const INTERNAL_PATH = "_pagewire/";

// Frames from the browser. EVENT and MESSAGE are numbered by their order, starting at 1. Each may end with
// one more number: twice the patches that the page showed when it was made, plus 1 if it has waited for a connection.

/** `[HELLO, version, token, tab, received, url, checkpoint, damaged, timeZone]` opens every connection. */
export const HELLO = 0;
/** `[EVENT, hole, data?, name?]`. The name picks the handler where the hole is a spread; the default is `@click`. */
export const EVENT = 1;
/** `[MESSAGE, name, data]` goes to a feature, in order with events and exactly once. */
export const MESSAGE = 2;
/** `[ACK, received]` lets the server forget the frames up to that one. */
export const ACK = 3;
/** `[SIGNAL, name, data]` goes to a feature at once, and is lost if the connection drops. */
export const SIGNAL = 4;

// Control frames from the server, which are not numbered.

/** Answers a hello. A new token means a rebuilt view. */
export const WELCOME = -1;
export type Welcome = [typeof WELCOME, token: string, received: number, heartbeatMs: number, maxFrameBytes: number];
/** `[PING]` asks for an ACK. */
export const PING = -2;
/** `[RELOAD, url?]`: only a page load can go on from here. */
export const RELOAD = -3;
/** `[GOODBYE]`: this view is over, and no event that was not reported as started has run. */
export const GOODBYE = -4;

// Any other frame from the server is a patch, numbered by its order: `[eventsStarted, op, ...args, op, ...args]`.

/** `slot, content` */
export const SET = 0;
/** `hole, value` for an attribute, a property or a listener. */
export const UPDATE = 1;
/** `hole, name, value` for one entry of a spread. */
export const UPDATE_SPREAD = 2;
/** `listSlot, beforeItem or 0, items` */
export const INSERT = 3;
/** `item, beforeItem or 0` */
export const MOVE = 4;
/** `item` */
export const REMOVE = 5;
/** `tree`. Templates are numbered by their order, starting at FIRST_TEMPLATE. */
export const TEMPLATE = 6;
/** `event`: it has started, and its handler is still running. */
export const PENDING = 7;
/** `event`: its handler has ended. */
export const SETTLED = 8;
/** `sealed`: the first link of a new chain, which takes the place of the browser's checkpoint. */
export const CHECKPOINT = 9;
/** `chunk, args`: runs a client chunk, and holds back later ops until it is done. With no `args` it is only loaded, meanwhile. */
export const CALL = 10;
/** `sealed`: the next link of the chain. */
export const CHECKPOINT_DELTA = 11;
/** `lag`: the page is ahead of its checkpoint, until the next link comes. */
export const BEHIND = 12;

/** Only what was typed is missing from the checkpoint. */
export const LACKS_EDITS = 1;
/** Its handlers may be about other records than the page's. */
export const LACKS_MEANING = 2;

/** What a page needs to know when it is given a whole tree with new ids. */
export interface Redraw {
  /** The page on screen is another account's. Nothing of it may stay. */
  otherAccount: boolean;
  /** The session has other values than the page was made with. */
  otherSession: boolean;
  /** Some state has started afresh. */
  lossy: boolean;
  /** State has been taken back, since work that a handler left running was cut off. */
  interrupted: boolean;
  /** State has started afresh, since it was over `maxCheckpointBytes`. */
  tooLarge?: boolean;
  /**
   * For listeners by their id and name: a number that is equal where their handlers read the same, and 0 for one that only sets
   * state. `since` is the last patch in which others changed it. Listeners in rows are left out, unless they have changed.
   */
  before: Record<string, [digest: number, since: number]>;
  after: Record<string, number>;
  rowsSince: number;
}

// Close codes.

/** The tab is gone for good, so its view need not be parked. */
export const CLOSE_LEFT = 4000;
/** A limit or a malformed frame ended the connection; the reason says which. */
export const CLOSE_REFUSED = 4001;

/** A cookie that scripts can read, with a new value whenever the server changes one that they cannot. */
export const VERSION_COOKIE = "pagewire-stamp";
/** The start of the names of further stamps. Each expires together with a cookie that scripts cannot read. */
export const EXPIRY_COOKIE_PREFIX = "pagewire-stamp-";

/** The time zone of the browser, which is set only by pages that ask for it. */
export const ZONE_COOKIE = "pagewire-zone";

/** In `sessionStorage`, before the id of a history entry: what is remembered of its page. */
export const REMEMBERED = "pagewire-entry-";

/** Content kinds. Any higher number is a template. */
export const LIST = 0;
export const HTML = 1;
export const FIRST_TEMPLATE = 2;

/**
 * What fills a slot: text, `[template, ...values]`, `[HTML, markup]`, or `[LIST, key, content, key, content, …]`,
 * where each key is the difference from the one before, or null for an item that its position identifies.
 *
 * Ids are never sent with content. Both sides count them out in the same order: an element takes one id for each of
 * its holes before its children take theirs, and a list item takes one for its own slot.
 */
export type Content = string | number | unknown[];

/** For any value but a property's: the same as that template had in that hole the last time. */
export const AS_BEFORE = true;

/**
 * Static markup: `[tag, attributes, ...children]`, where a child of 0 is a hole. An attribute of null is a hole too.
 * Names that start with `@` are listeners (always holes), those with `.` are properties, and `*` is a spread.
 */
export type TemplateTree = [string, Record<string, string | number | null>, ...(TemplateTree | string | 0)[]];

/** For the `edit` chunk: how much of a text stays, goes and stays again, and what takes the place of the middle. */
export type Edit = [start: number, removed: number, end: number, added: string];

/** In place of an entry's name: the edit is of a slot's markup. */
export const MARKUP_NAME = "<";

export const SPREAD_NAME = "*";
export const LISTENER_PREFIX = "@";
export const PROPERTY_PREFIX = ".";

/** A listener whose handler takes no argument, so that its event carries no data. */
export const BARE = 1;
/** A listener with no options. */
export const PLAIN = 2;

export interface ListenerOptions {
  bare?: boolean;
  debounce?: number;
  throttle?: number;
  keys?: string[];
  prevent?: boolean;
  stop?: boolean;
  once?: boolean;
  lock?: boolean;
  /** The number of its action, all of whose listeners are locked together. */
  action?: number;
  /** Run in the browser by the `commands` chunk. */
  commands?: unknown[];
  /** There is no server handler, only commands. */
  local?: boolean;
  /** For a custom element, as JSON. */
  properties?: string;
}

/**
 * The holes of one element, from the id of its first, or one slot, that show other values while actions are pending. With no
 * entries they no longer do. `name` is that of a spread's entry, and `overrides` are pairs of an action and its value.
 */
export type PendingHole = [
  first: number,
  isSlot: 0 | 1,
  ...entries: [index: number, name: string, otherwise: unknown, ...overrides: unknown[]][],
];

export type Listener = typeof BARE | typeof PLAIN | ListenerOptions;

/**
 * The first HTML says where its holes are with this attribute. It holds the index of a {@link Marker} in the page's settings, and
 * for a list item its key after a comma. With no value it is the first marker, that of a tag whose only hole is its content.
 */
export const MARKER = "_pw";

/** An entry for each hole on a tag, where "" is its content. On a template's root, `^` is the template's number of holes. */
export type Marker = Record<string, unknown>;

/** Comments around a slot that has no element of its own. An item's opening comment ends with its key, if it has one. */
export const OPEN_HOLE = "[";
export const OPEN_ITEM = "(";
export const OPEN_HTML = "!";
export const CLOSE = "]";
export const CLOSE_HTML = "/!";

/** Comments around the whole page. The first goes on with JSON: what the client needs to know of its view. */
export const PAGE_START = "pagewire";
export const PAGE_END = "/pagewire";

/** The id of the slot that holds the whole page. */
export const ROOT_HOLE = 1;

/** `checkpoint` has no state yet. It says whose page this is, and what its listeners are about. */
export type PageSettings = [
  token: string,
  nextId: number,
  slowStartMs: number,
  slowEventMs: number,
  checkpoint: string,
  markers: Marker[],
];

/** The hidden field by which a plain POST names its form. */
export const FORM_FIELD = "pagewire-form";

/** What a widget exchanges with the server. The member exists only as a type, for both sides to agree on. */
export interface WidgetTypes<Props, ToServer, ToBrowser> {
  readonly types: [props: Props, toServer: ToServer, toBrowser: ToBrowser];
}

/** Where an island's code is: React itself under "", and each module by its name. */
export type IslandCode = Record<string, string>;

/** What stands for a part of an island's props that is not data. `Component` is a module's name and an export's path in it. */
export interface IslandParts {
  Slot: string;
  Call: [name: string, version: string];
  Component: [module: string, name: string];
  Element: [type: unknown, props: object, key: string];
}
