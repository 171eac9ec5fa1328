import { channel, useChannel, useFlow, useSearchParam, useState, useView } from "pagewire";
import { closeAll, render } from "pagewire/testing";
import { afterEach, expect, test } from "vitest";
import { Confirm } from "../fixtures/islands/pages/fields.client.tsx";

// As `pagewire({ memo: true })` in the config does.
globalThis[Symbol.for("pagewire.test-project")].memo = true;

afterEach(closeAll);

const textOf = (page) => page.document.querySelector("output").textContent;

test("a test sees what a build shows, stale or not", async () => {
  const order = { total: 0 };
  const Total = ({ order }) => order.total;
  function Page() {
    const [turn, setTurn] = useState(0);
    order.total = turn;
    return (
      <output onClick={() => setTurn(1)}>
        {turn} <Total order={order} />
      </output>
    );
  }
  const page = await render(<Page />);
  await page.click("output");
  expect(textOf(page)).toBe("1 0");
});

test.each(["a click", "a message"])("work that %s has begun ends on the record that it began with", async (cause) => {
  const [log, approvals] = [[], channel("approvals")];
  function Approve({ onApprove, onEmail }) {
    async function approve() {
      onApprove();
      await new Promise(setImmediate);
      await new Promise(setImmediate);
      onEmail();
    }
    useChannel(approvals, approve);
    return <button type="button" onClick={approve} />;
  }
  function Page() {
    const [id, setId] = useState(1);
    return <Approve onApprove={() => setId(id + 1)} onEmail={() => log.push(id)} />;
  }
  const page = await render(<Page />);
  for (const expected of [[1], [1, 2]]) {
    await (cause === "a click" ? page.click("button") : approvals.publish(null));
    await expect.poll(() => log).toEqual(expected);
  }
});

test("a component that is passed the view, the session, the cookies or a flow follows them", async () => {
  const READS = {
    view: (view) => view.url.search,
    session: (session) => session.get("theme"),
    cookies: (cookies) => cookies.get("theme"),
    flow: (flow) => flow.ui,
  };
  const Reader = ({ name, handle }) => <i>{READS[name](handle)};</i>;
  const Between = (props) => <Reader {...props} />;
  function Page() {
    const [view, flow, [, setTheme]] = [useView(), useFlow(), useSearchParam("theme", "")];
    const handles = { view, session: view.session, cookies: view.cookies, flow };
    function change() {
      view.session.set("theme", "dark");
      view.cookies.set("theme", "dark");
      flow.show("dark");
      setTheme("dark");
    }
    return (
      <output onClick={change}>
        {Object.entries(handles).map(([name, handle]) => (
          <Between key={name} name={name} handle={handle} />
        ))}
      </output>
    );
  }
  const page = await render(<Page />);
  await page.click("output");
  expect(textOf(page)).toBe("?theme=dark;dark;dark;dark;");
});

test("a new handler reaches an island, which has to name it after its record", async () => {
  let renders = 0;
  const Card = ({ onConfirm }) => ++renders && <Confirm onConfirm={onConfirm} />;
  function Page() {
    const [noteId, setNoteId] = useState(1);
    return (
      <>
        <output onClick={() => setNoteId(2)} />
        <Card onConfirm={() => noteId} />
      </>
    );
  }
  await (await render(<Page />)).click("output");
  expect(renders).toBe(2);
});
