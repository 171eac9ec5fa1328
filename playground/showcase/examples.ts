export interface Example {
  path: string;
  title: string;
  summary: string;
  /** The part of Pagewire that it shows. */
  uses: string;
}

export const EXAMPLES: Record<string, Example[]> = {
  "State and forms": [
    { path: "/counter", title: "Counter", summary: "A click runs a closure on the server.", uses: "useState" },
    { path: "/todos", title: "Todo list", summary: "Controlled fields and a keyed list.", uses: "key" },
    { path: "/search", title: "Search as you type", summary: "A late answer never wins.", uses: "useAsync" },
    { path: "/sign-up", title: "Sign-up form", summary: "One schema checks every field.", uses: "useForm" },
    { path: "/invoice", title: "Invoice", summary: "Line items that keep their errors.", uses: "form.list" },
    { path: "/wizard", title: "Wizard", summary: "Three steps in one async function.", uses: "useFlow" },
    { path: "/images", title: "Image uploader", summary: "Pick, drop or paste, with progress.", uses: "useUpload" },
  ],
  "Real time": [
    { path: "/chat", title: "Chat", summary: "Messages, and who is typing.", uses: "usePresence" },
    { path: "/board", title: "Shared board", summary: "One value for every tab and server.", uses: "useShared" },
    { path: "/kanban", title: "Kanban board", summary: "Moves and votes show at once.", uses: "Sortable" },
    { path: "/dashboard", title: "Dashboard", summary: "A slow card holds nothing back.", uses: "Suspense" },
    { path: "/chart", title: "Live chart", summary: "A library from npm, fed by the server.", uses: "useWidget" },
  ],
  "Large pages and whole apps": [
    { path: "/table", title: "1,000 rows", summary: "Only what changed crosses the wire.", uses: "key" },
    { path: "/orders", title: "Data table", summary: "Sort, filter, page, select and export.", uses: "Combobox" },
    { path: "/islands", title: "React islands", summary: "Radix, Recharts and Tiptap.", uses: "*.client.tsx" },
    { path: "/large", title: "Large lists", summary: "100,000 rows, and a running feed.", uses: "VirtualList" },
    { path: "/blog", title: "Blog with an admin area", summary: "Routes, a login and SEO tags.", uses: "session" },
    { path: "/tracker", title: "Issue tracker", summary: "Accounts, SQLite and attachments.", uses: "useQuery" },
  ],
};

export function isExample(pathname: string): boolean {
  return Object.values(EXAMPLES)
    .flat()
    .some(({ path }) => `${pathname}/`.startsWith(`${path}/`));
}
