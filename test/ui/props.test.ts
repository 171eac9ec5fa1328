import { createElement, renderToString } from "pagewire";
import * as ui from "pagewire/ui";
import { expect, test } from "vitest";

const needed = {
  Combobox: { options: [] },
  Pagination: { page: 1, pages: 3 },
  Sortable: { items: [], label: "Label" },
  Field: { label: "Label" },
  FileDrop: { upload: { files: [], input: { type: "file" }, dropZone: {} } },
  Modal: { title: "Title" },
  Radio: { value: "a" },
  Tabs: { label: "Label", tabs: [] },
};

const render = (component, props) => renderToString(createElement(component, props));

test.each(Object.entries(ui))("%s puts native props, class and style on one element", (name, component) => {
  const html = render(component, { ...needed[name], lang: "fi", class: "mine", style: { color: "red" } });
  const tags = html.match(/<[^>]*lang="fi"[^>]*>/g);
  expect(tags).toHaveLength(1);
  expect(tags[0]).toMatch(/class="pw-[^"]* mine"/);
  expect(tags[0]).toMatch(/style="color: ?red/);
});

test.each([{ color: "red" }, "color:red"])("a layout's variables go before the style %j", (style) => {
  expect(render(ui.Stack, { gap: 0, style })).toMatch(/style="--pw-gap: ?0; ?color: ?red/);
});

test("a button submits only when asked to, and is a link with href", () => {
  expect(render(ui.Button, {})).toContain('type="button"');
  expect(render(ui.Button, { type: "submit" })).toContain('type="submit"');
  expect(render(ui.Button, { href: "/a", className: "b" })).toBe('<a href="/a" class="pw-button pw-secondary b"></a>');
});
