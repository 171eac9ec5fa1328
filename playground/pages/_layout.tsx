import { type Child, Head, type LayoutProps } from "pagewire";
import "../styles.css";

export default function Layout({ children }: LayoutProps): Child {
  return (
    <>
      <Head>
        <html lang="en" />
        <title>Pagewire playground</title>
      </Head>
      <header class="site">
        <a href="/">Pagewire</a>
      </header>
      <main>{children}</main>
    </>
  );
}
