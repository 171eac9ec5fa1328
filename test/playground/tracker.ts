import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { settled } from "../instant/far-away.ts";
import { waitForConnection } from "../support/browser.ts";
import { faultsOf } from "./showcase.ts";

const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

export function trackerTests(app, browser) {
  async function enter(page, button, name, password = "long enough") {
    await page.getByLabel("Name").fill(name);
    await page.getByLabel("Password").fill(password);
    await press(page, button);
  }

  test("two users share an issue that was written across a crash", async () => {
    const [author, reader] = await Promise.all([1, 2].map(() => browser.open(app.url("/tracker"))));
    const shows = (page, text) => page.locator("#example").getByText(text).waitFor();
    await enter(author, "Sign up", "author");
    await author.getByRole("link", { name: "New issue" }).click();
    await enter(reader, "Log in", "author", "a wrong guess");
    await shows(reader, "Wrong name or password.");
    await settled(reader);
    await enter(reader, "Sign up", "reader");
    await shows(reader, "There are no issues yet.");

    await press(author, "Create");
    await shows(author, "Enter a title.");
    await author.setInputFiles("[type=file]", {
      name: "log.txt",
      mimeType: "text/plain",
      buffer: Buffer.from("trace"),
    });
    await author.getByLabel("Title").fill("Export");
    await app.stop("SIGKILL");
    await waitForConnection(author, "disconnected");
    await author.keyboard.type(" fails");
    await app.start();
    await Promise.all([author, reader].map((page) => waitForConnection(page)));
    await press(author, "Create");

    await reader.getByRole("link", { name: "Export fails" }).click();
    const [download] = await Promise.all([reader.waitForEvent("download"), reader.click("#example [href*=files]")]);
    expect(readFileSync(await download.path(), "utf8")).toBe("trace");
    expect((await fetch(download.url())).url).toBe(app.url("/tracker/login"));
    await reader.getByLabel("Comment").fill("Here too");
    await press(reader, "Send");
    await shows(author, "Here too");
    expect(await faultsOf(author)).toEqual([]);
    await press(author, "Close issue");
    await shows(reader, "Closed");

    await press(author, "Log out author");
    await enter(author, "Log in", "author");
    await shows(author, "Closed");
    expect(await (await fetch(app.url("/sitemap.xml"))).text()).not.toContain("tracker");
  });
}
