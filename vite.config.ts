import pagewire from "pagewire/vite";
import { defineConfig } from "vite";

export default defineConfig({ root: "playground", plugins: [pagewire({ memo: true })] });
