// A click on the counter, and its echo on the floor. Each checks the reply.
import assert from "node:assert/strict";
import { SET } from "../../lib/runtime/protocol.js";
import { FIRST_HOLE } from "./clients.js";

const ECHO = Buffer.from([130, 1, 2]);

export const clicks = {
  async floor(client) {
    assert.ok(ECHO.equals((await client.ask(ECHO)).frame));
  },
  async pagewire(client) {
    const { frame } = await client.event(FIRST_HOLE);
    client.count = (client.count ?? 0) + 1;
    assert.ok(frame[1] === SET && frame[3] === client.count);
  },
};
