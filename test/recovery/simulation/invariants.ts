import { type Action, type Outcome, WRITES } from "./simulate.ts";

const nameOf = ({ kind, number, id, account }: Action) => `${kind} ${number} on ${id} by ${account}`;

/** Every write names the record and the account that were on screen, and holds only text that was typed for them. */
function* wrongWrites({ actions, writes }: Outcome) {
  const byNumber = new Map(actions.map((action) => [action.number, action]));
  for (const { action: number, id, account, text } of writes) {
    const action = byNumber.get(number);
    const [head = `${id}:`, ...typed] = text?.split(" ") ?? [];
    const isOwn = (made?: Action) => made?.account === account && (made.id === id || made.followsOwn);
    if (!isOwn(action) || head !== `${id}:` || !typed.every((each) => isOwn(byNumber.get(Number(each)))))
      yield `wrong: ${action ? nameOf(action) : "nothing"} wrote ${text ?? "a click"} to ${id} as ${account}`;
  }
}

/** Each action is written once, or else is reported. */
function* lostOrRepeated({ actions, writes, hasLeft }: Outcome) {
  const unexplained = new Map();
  const repeated = new Map();
  const add = (counts, { reports }: Action) => counts.set(reports, (counts.get(reports) ?? 0) + 1).get(reports);
  for (const action of actions.filter(({ kind }) => WRITES.includes(kind))) {
    const { length } = writes.filter((write) => write.action === action.number);
    const interruptions = action.reports.filter((reason) => reason === "interrupted").length;
    // An edit says what a field holds, so one that was reported as interrupted is sent again.
    const mayRepeat = action.kind === "type" && length > 1 && add(repeated, action) <= interruptions;
    if (length > 1 && !mayRepeat) yield `twice: ${nameOf(action)}`;
    if (!length && !hasLeft && add(unexplained, action) > action.reports.length) yield `silent: ${nameOf(action)}`;
  }
}

/** Handlers that write at once do so in the order of the user's actions. */
function* outOfOrder({ actions, writes }: Outcome) {
  const isAtOnce = (number) => !["save", "type"].includes(actions.find((each) => each.number === number)?.kind);
  const numbers = writes.map(({ action }) => action).filter(isAtOnce);
  for (const [index, number] of numbers.entries())
    if (number < numbers[index - 1]) yield `out of order: ${number} ran after ${numbers[index - 1]}`;
}

/** Only the end of a server or of a session can cost a click that does not depend on any data. */
function* needlessDrops({ actions, setup: { faults } }: Outcome) {
  if (faults.some((fault) => ["deploy", "outage", "crash", "switch"].includes(fault))) return;
  for (const action of actions)
    if (action.kind === "count" && action.reports.length) yield `needless: ${nameOf(action)}`;
}

/** What the user has seen confirmed is not taken back, and no click counts twice. */
function* wrongCounts({ actions, counts, setup: { faults } }: Outcome) {
  const clicks = actions.filter(({ kind }) => kind === "count").length;
  for (const [index, { account, count }] of counts.entries()) {
    const before = counts[index - 1];
    // Two changes of account in one outage lead back to the same name, with a new session.
    const startsAfresh = faults.includes("switch") && count === 0;
    if (before?.account === account && count < before.count && !startsAfresh)
      yield `taken back: the count went from ${before.count} to ${count}`;
    if (before && before.account !== account && count > 0) yield `passed on: ${account} got the count ${count}`;
    if (count > clicks) yield `made up: the count is ${count} after ${clicks} clicks`;
  }
}

function* needlessReload({ hasLeft, brokenDownloads }: Outcome) {
  if (hasLeft && brokenDownloads < 2) yield "needless: the page was loaded again, although no chunk had failed twice";
}

const CHECKS = [wrongWrites, lostOrRepeated, outOfOrder, needlessDrops, wrongCounts, needlessReload];

export function violationsOf(outcome: Outcome): string[] {
  return [
    ...CHECKS.flatMap((check) => [...check(outcome)]),
    ...outcome.unrest.map((problem) => `in the end the page ${problem}`),
    ...outcome.errors.map((error) => `error: ${(error as Error)?.stack ?? error}`),
  ];
}
