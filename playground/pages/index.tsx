import type { Child } from "pagewire";

const EXAMPLES = [
  { path: "/counter", title: "Counter" },
  { path: "/images", title: "Image uploader" },
  { path: "/chart", title: "Live chart" },
  { path: "/wizard", title: "Wizard" },
  { path: "/chat", title: "Chat" },
  { path: "/board", title: "Shared board" },
  { path: "/todos", title: "Todo list" },
  { path: "/table", title: "1,000 rows" },
  { path: "/large", title: "Large lists" },
  { path: "/search", title: "Search as you type" },
  { path: "/sign-up", title: "Sign-up form" },
  { path: "/blog", title: "Blog with an admin area" },
];

export default function Index(): Child {
  return (
    <>
      <h1>Examples</h1>
      <ul>
        {EXAMPLES.map(({ path, title }) => (
          <li key={path}>
            <a href={path}>{title}</a>
          </li>
        ))}
      </ul>
    </>
  );
}
