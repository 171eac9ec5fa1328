import { type Child, Head, type LoadContext, PageMeta, type PageProps, useSearchParam } from "pagewire";
import { Input } from "pagewire/ui";
import { type Post, publishedPosts, summaryOf } from "../../blog/posts.ts";

export function load({ url }: LoadContext): Post[] {
  return publishedPosts(url.searchParams.get("q") ?? "");
}

export default function Blog({ data: posts }: PageProps<typeof load>): Child {
  const [search, setSearch] = useSearchParam("q");
  return (
    <>
      <Head>
        <title>Blog</title>
      </Head>
      <PageMeta description="Notes on building a site with Pagewire." canonical="/blog" />
      <h1>Blog</h1>
      <form>
        <Input
          type="search"
          name="q"
          aria-label="Search"
          placeholder="Search"
          value={search}
          onInput={(event) => setSearch(event.value)}
        />
      </form>
      {posts.map((post) => (
        <article key={post.slug}>
          <h2>
            <a href={`/blog/${post.slug}`}>{post.title}</a>
          </h2>
          <p class="muted">{summaryOf(post)}</p>
        </article>
      ))}
      {posts.length === 0 && <p class="muted">No posts found.</p>}
    </>
  );
}
