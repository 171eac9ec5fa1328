import { defineApp } from "pagewire";

export default defineApp({
  account: "memberId",
  csp: true,
  sitemap: { exclude: ["/blog/admin", "/blog/login", "/tracker"] },
});
