export interface Post {
  slug: string;
  title: string;
  body: string;
  author: string;
  date: Date;
  draft: boolean;
}

const posts: Post[] = [
  {
    slug: "guards-on-every-path",
    title: "Guards on every path",
    body: "One middleware file guards the admin area of this blog.\n\nIt runs for page loads, links and rebuilt views alike. Log out in one tab, and watch the others.",
    author: "Pagewire",
    date: new Date("2026-12-02"),
    draft: false,
  },
  {
    slug: "plain-links",
    title: "Plain links",
    body: "Every link here is an ordinary anchor.\n\nA click goes over the socket, and only what differs between the two pages is sent. With scripts off, the same links and forms still work.",
    author: "Pagewire",
    date: new Date("2026-12-01"),
    draft: false,
  },
];

/** Newest first, drafts included. */
export function allPosts(): Post[] {
  return [...posts];
}

export function publishedPosts(search = ""): Post[] {
  const wanted = search.trim().toLowerCase();
  return posts.filter(({ draft, title, body }) => !draft && `${title}\n${body}`.toLowerCase().includes(wanted));
}

export function findPost(slug: string): Post | undefined {
  return posts.find((post) => post.slug === slug);
}

export function addDraft(title: string, author: string): Post {
  const stem =
    title
      .toLowerCase()
      .match(/[a-z\d]+/g)
      ?.join("-") ?? "post";
  let slug = stem;
  // The blog's own pages would hide a post with their name.
  for (let copy = 2; findPost(slug) || ["admin", "login"].includes(slug); copy++) slug = `${stem}-${copy}`;
  const post = { slug, title, body: "", author, date: new Date(), draft: true };
  posts.unshift(post);
  return post;
}

export function updatePost(slug: string, changes: Pick<Post, "title" | "body" | "draft">): void {
  const index = posts.findIndex((post) => post.slug === slug);
  if (index >= 0) posts[index] = { ...posts[index], ...changes };
}

export function removePost(slug: string): void {
  const index = posts.findIndex((post) => post.slug === slug);
  if (index >= 0) posts.splice(index, 1);
}

export function summaryOf({ body }: Post): string {
  return body.trim().split("\n")[0];
}
