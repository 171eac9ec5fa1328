import { type Child, Favicons, Head, type LayoutProps, useView } from "pagewire";
import { Card, Container, Navbar, Stack } from "pagewire/ui";
import { isExample } from "../showcase/examples.ts";
import { fileOf, Source } from "../showcase/source.tsx";
import "../styles.css";

/** `_app.client.ts` fills in the figures. */
function Meter(): Child {
  return (
    <p id="meter" unmanaged>
      <span>Last event</span>
      <span>
        sent <b class="sent">–</b>
      </span>
      <span>
        received <b class="received">–</b>
      </span>
    </p>
  );
}

function Example({ file, children }: { file: string | undefined; children: Child }): Child {
  return (
    <div class={file?.match(/kanban|orders/) ? "example wide" : "example"}>
      <Stack gap={3}>
        <Meter />
        <Card id="example">{children}</Card>
      </Stack>
      {file && <Source file={file} />}
    </div>
  );
}

export default function Layout({ children }: LayoutProps): Child {
  const { pathname } = useView().url;
  const link = (href: string, text: string): Child => (
    <a href={href} aria-current={href === pathname ? "page" : undefined}>
      {text}
    </a>
  );
  return (
    <>
      <Head>
        <html lang="en" />
        <title>Pagewire playground</title>
      </Head>
      <Favicons svg="/icon.svg" />
      <Navbar
        class="site"
        brand={
          <a href="/" class="brand">
            <img src="/icon.svg" alt="" width={24} height={24} /> Pagewire
          </a>
        }
      >
        {link("/", "Examples")}
        {link("/kit", "UI kit")}
      </Navbar>
      <Container as="main" width="80rem">
        {isExample(pathname) ? <Example file={fileOf(pathname)}>{children}</Example> : children}
      </Container>
    </>
  );
}
