import {
  ArticleJsonLd,
  type Child,
  Head,
  type LoadContext,
  notFound,
  OpenGraph,
  PageMeta,
  type PageProps,
  TwitterCard,
} from "pagewire";
import { findPost, type Post, publishedPosts, summaryOf } from "../../blog/posts.ts";

export function entries(): { slug: string }[] {
  return publishedPosts().map(({ slug }) => ({ slug }));
}

export function load({ params, session }: LoadContext): Post {
  const post = findPost(params.slug);
  if (!post || (post.draft && !session.get("editor"))) throw notFound("There is no such post");
  return post;
}

export default function PostPage({ data: post, url }: PageProps<typeof load>): Child {
  const { title, author, date, draft } = post;
  const summary = summaryOf(post);
  return (
    <article>
      <Head>
        <title>{title}</title>
        <PageMeta description={summary} author={author} canonical={url.pathname} />
        <OpenGraph title={title} description={summary} url={url.pathname} article={{ published: date }} />
        <TwitterCard />
        <ArticleJsonLd type="BlogPosting" headline={title} author={author} published={date} />
      </Head>
      <h1>{title}</h1>
      <p class="muted">
        {draft ? "Draft by" : "By"} {author}, <time>{date.toISOString().slice(0, 10)}</time>
      </p>
      <p style={{ whiteSpace: "pre-line" }}>{post.body}</p>
    </article>
  );
}
