import { PAGE_END, PAGE_START, type PageSettings } from "../../runtime/protocol.ts";

/** `NodeFilter.SHOW_COMMENT`, which a minifier cannot shorten. */
const SHOW_COMMENT = 128;

const comments = document.createNodeIterator(document, SHOW_COMMENT);

function findComment(prefix: string): Comment {
  for (;;) {
    // The iterator gives comments alone, and the server has written both.
    const comment = comments.nextNode() as Comment;
    if (comment.data.startsWith(prefix)) return comment;
  }
}

export const pageStart: Comment = findComment(PAGE_START);
export const pageEnd: Comment = findComment(PAGE_END);
/** What the first HTML says about its view. */
export const [firstToken, firstFreeId, slowStartMs, slowEventMs, firstCheckpoint, firstChunks, markers]: PageSettings =
  JSON.parse(pageStart.data.slice(PAGE_START.length));

/** Finds the tag whose nonce lets an added script or style pass the page's Content Security Policy. */
export const WITH_NONCE = "script[nonce]";
