import { runningHubs } from "../live/hub/hub.ts";

/** The counts of one process. Bytes and checkpoints are totals since it started. */
export interface Stats {
  /** Of every stage: those that are live, parked or unclaimed. */
  views: number;
  parkedViews: number;
  unclaimedViews: number;
  /** WebSockets, and connections over the HTTP fallback. */
  sockets: number;
  /** Of the frames on those. */
  bytesIn: number;
  bytesOut: number;
  checkpoints: number;
  checkpointBytes: number;
  /** The time spent on making checkpoints. */
  checkpointMs: number;
  /** Resident memory. */
  memoryBytes: number;
}

/**
 * Counts the views, sockets and bytes of this process. It is cheap at any number of views.
 *
 * @example
 * setInterval(() => logger.info(stats(), "Load"), 60_000).unref();
 */
export function stats(): Stats {
  const hubs = [...runningHubs];
  const sum = (count: (hub: (typeof hubs)[number]) => number): number =>
    hubs.reduce((total, hub) => total + count(hub), 0);
  return {
    views: sum((hub) => hub.views.size),
    parkedViews: sum((hub) => hub.parked.size),
    unclaimedViews: sum((hub) => hub.unclaimed.size),
    sockets: sum((hub) => hub.traffic.connections),
    bytesIn: sum((hub) => hub.traffic.bytesIn),
    bytesOut: sum((hub) => hub.traffic.bytesOut),
    checkpoints: sum((hub) => hub.checkpoints.totals.count),
    checkpointBytes: sum((hub) => hub.checkpoints.totals.bytes),
    checkpointMs: sum((hub) => hub.checkpoints.totals.ms),
    memoryBytes: process.memoryUsage.rss(),
  };
}
