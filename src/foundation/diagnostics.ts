import { type Channel, channel } from "node:diagnostics_channel";

/** Check `hasSubscribers` before measuring, so that these cost nothing while nobody listens. */
export const diagnostics: Record<"request" | "load" | "event" | "render" | "connection", Channel> = {
  request: channel("pagewire:request"),
  load: channel("pagewire:load"),
  event: channel("pagewire:event"),
  render: channel("pagewire:render"),
  connection: channel("pagewire:connection"),
};
