import { defineApp } from "pagewire";

export default defineApp({ csp: true, sitemap: { exclude: ["/blog/admin", "/blog/login", "/tracker"] } });
