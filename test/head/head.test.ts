import { describe, expect, test } from "vitest";
import { modes, useApp } from "../support/app.ts";
import { useBrowser, visit } from "../support/browser.ts";
import { countOf } from "../support/direct-page.ts";
import { follow, go, roundTrip, shows } from "../support/navigation-app.ts";

const browser = useBrowser();

const ODD = `</script></title><!-- "it's" <img src=x> & \u2028 ✓`;

/** Each meta and link as "subject=value", in order, without the origin. */
const described = (page, selector = "meta[name]:not([name=viewport]), meta[property], link:not([rel=stylesheet])") =>
  page.$$eval(`head :is(${selector})`, (tags) =>
    tags.map((tag) => {
      const value = tag.getAttribute("content") ?? tag.getAttribute("href");
      return `${tag.name || tag.rel || tag.getAttribute("property")}=${value.replace(location.origin, "~")}`;
    }),
  );
const structured = (page) =>
  page.$$eval("script[type='application/ld+json']", (tags) =>
    tags.map((tag) => JSON.parse(tag.text.replaceAll(location.origin, "~"))),
  );
const colour = (page) => page.$eval("h1", (heading) => getComputedStyle(heading).color);
const outline = (page) =>
  page.evaluate(() => [
    document.title,
    document.documentElement.lang,
    document.body.className,
    document.body.dataset.open,
  ]);

/** All that the policy has blocked in this document, also where a script caught the error. */
const violations = (page) =>
  page.evaluate(
    () =>
      new Promise((resolve) => {
        const reports = [];
        const observer = new ReportingObserver((more) => reports.push(...more), {
          types: ["csp-violation"],
          buffered: true,
        });
        observer.observe();
        setTimeout(() =>
          resolve(
            [...reports, ...observer.takeRecords()].map(({ body }) => `${body.effectiveDirective} ${body.blockedURL}`),
          ),
        );
      }),
  );
/** What the console has said of the policy, in any of the test's documents. */
const complaints = () => browser.consoleMessages.filter(({ text }) => /Content Security Policy/.test(text));

describe.each(modes)("under the strict policy in %s", (mode) => {
  const app = useApp({ fixture: "navigation", mode });

  /** Runs steps on a live page, and fails if the policy blocked anything. */
  async function withPage(path, steps) {
    const page = await browser.open(app.url(path));
    await steps(page);
    await roundTrip(page);
    expect([await violations(page), complaints()]).toEqual([[], []]);
  }

  /** Runs a check on a page that was loaded, and on the same page reached over the socket. */
  const bothWays = test.for(["a page load", "a link"]);
  const reach = (way, path, heading, steps) =>
    withPage(way === "a link" ? "/" : path, async (page) => {
      if (way === "a link") await go(page, path, heading);
      await steps(page);
    });

  test("each answer has a nonce of its own, and markup without it cannot run", async () => {
    const policy = async () => (await fetch(app.url("/"))).headers.get("content-security-policy");
    expect(await policy()).toMatch(/^script-src 'nonce-[\w-]{16,}' 'strict-dynamic';/);
    expect(await policy()).not.toBe(await policy());
    const page = await browser.open(app.url("/"));
    const blocked = await page.evaluate(
      () =>
        new Promise((resolve) => {
          addEventListener("securitypolicyviolation", (event) => resolve(event.violatedDirective));
          document.body.insertAdjacentHTML("beforeend", '<i id="probe" onclick="window.ran = true"></i>');
          document.querySelector("#probe").click();
        }),
    );
    expect(blocked).toBe("script-src-attr");
    expect(await violations(page)).toEqual(["script-src-attr inline"]);
    await expect.poll(complaints).toHaveLength(1);
  });

  bothWays("the head merges, updates live and is taken back, after %s", (way) =>
    reach(way, "/head/live", "Live", async (page) => {
      expect(await outline(page)).toEqual(["0 unread", "de", "site", undefined]);
      expect(await colour(page)).toBe("rgb(0, 9, 9)");
      await page.evaluate(() => document.body.classList.add("foreign"));
      await page.click("#count");
      await expect.poll(() => described(page, "[name=description]")).toEqual(["description=Count 1"]);
      expect(await colour(page)).toBe("rgb(1, 9, 9)");
      await page.click("#count");
      await expect.poll(() => outline(page)).toEqual(["</title><b>Dialog", "de", "foreign site locked", "yes"]);
      await page.click("#count");
      await expect.poll(() => outline(page)).toEqual(["3 unread", "de", "foreign site", undefined]);
      await go(page, "/", "Home");
      expect(await outline(page)).toEqual(["Site", "en", "foreign site", undefined]);
      expect(await described(page, "[name=description]")).toEqual(["description=The site"]);
      expect(await colour(page)).toBe("rgb(0, 0, 0)");
      expect(await countOf(page, "title")).toBe(1);
    }),
  );

  bothWays("scripts run in order and once, after %s", (way) =>
    reach(way, "/head/scripts", "Scripts", async (page) => {
      const ran = () => page.evaluate(() => [window.ran, window.ranAsync]);
      const once = [["library", "inline", "deferred sees Scripts"], 1];
      await expect.poll(ran).toEqual(once);
      await go(page, "/", "Home");
      await go(page, "/head/scripts", "Scripts");
      await roundTrip(page);
      expect(await ran()).toEqual(once);
    }),
  );

  bothWays("the analytics tag starts once, after %s", (way) =>
    reach(way, "/head/analytics", "Analytics", async (page) => {
      await expect.poll(() => page.evaluate(() => window.tagLoads)).toEqual(["?id=G-TEST"]);
      await go(page, "/", "Home");
      await go(page, "/head/analytics", "Analytics");
      await roundTrip(page);
      expect(await page.evaluate(() => [window.tagLoads.length, window.dataLayer.map((call) => [...call])])).toEqual([
        1,
        [
          ["js", expect.any(Date)],
          ["config", "G-TEST", { note: "</script>" }],
        ],
      ]);
    }),
  );

  test("the next page's CSS is there before the page, and goes with it", () =>
    withPage("/", async (page) => {
      let release;
      const held = new Promise((resolve) => {
        release = resolve;
      });
      await page.route(/\.css/, (route) => held.then(() => route.continue()));
      await page.evaluate(() =>
        new MutationObserver(() => {
          const heading = document.querySelector("h1");
          if (heading.textContent === "Styled") window.firstColour ??= getComputedStyle(heading).color;
        }).observe(document.body, { childList: true, subtree: true }),
      );
      await Promise.all([page.waitForRequest(/\.css/), follow(page, "/styled")]);
      expect(await page.textContent("h1")).toBe("Home");
      release();
      await shows(page, "Styled");
      expect(await page.evaluate(() => window.firstColour)).toBe("rgb(1, 2, 3)");
      await go(page, "/", "Home");
      expect(await colour(page)).toBe("rgb(0, 0, 0)");
    }));

  test("a login in a handler works", () =>
    withPage("/login", async (page) => {
      await page.fill("[name=user]", "ada");
      await page.click("#enter");
      await shows(page, "Admin ada");
      expect(await violations(page)).toEqual([]);
      await visit(page, app.url("/admin"));
      await shows(page, "Admin ada");
    }));

  test("the typed helpers cause no warning", () =>
    withPage("/head/helpers", async (page) => {
      await go(page, "/", "Home");
      await go(page, "/head/helpers", "Helpers");
      await roundTrip(page);
      expect(app.output).not.toContain("warn");
    }));

  if (mode === "dev") return;

  test("a base on the site's own origin is allowed", () =>
    withPage("/head/base", async (page) =>
      expect(await page.evaluate(() => document.baseURI)).toBe(app.url("/item/")),
    ));

  test("users' text stays text in the title, in meta tags and in JSON-LD", () =>
    withPage(`/head/helpers?${new URLSearchParams({ text: ODD, next: `${ODD}!` })}`, async (page) => {
      const texts = async () => [
        await page.title(),
        ...(await described(page, "[name=description]")),
        (await structured(page))[1].headline,
      ];
      expect(await texts()).toEqual([ODD, `description=${ODD}`, ODD]);
      await page.click("#odd");
      await expect.poll(texts).toEqual([`${ODD}!`, `description=${ODD}!`, `${ODD}!`]);
      expect(await countOf(page, "img")).toBe(0);
    }));
});
