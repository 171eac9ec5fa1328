/** Takes the place of client/load-chunk.ts, with the chunks that the diff itself calls. */

import carry from "../../client/chunks/dom/carry.ts";
import edit from "../../client/chunks/dom/edit.ts";

export const runChunk = async (name, ...args) => ({ carry, edit })[name]?.(...args);
export const reload = () => {};
