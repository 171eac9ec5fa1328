import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { type Plugin, transformWithOxc } from "vite";

/** A build resolves its config once for each environment. */
const checked = new Set<string>();

/** Asks Vite what it makes of JSX in this file, since the setting may come through `extends` or `references`. */
async function usesOwnJsx(file: string): Promise<boolean> {
  const { code } = await transformWithOxc("export default <p />;", file);
  return /["']pagewire\/jsx/.test(code);
}

/** With another `jsxImportSource`, every tag is a type error that says nothing of the cause. */
export function tsconfigPlugin(): Plugin {
  return {
    name: "pagewire:tsconfig",
    async configResolved({ root, logger }) {
      const folder = join(root, "pages");
      if (checked.has(root) || !existsSync(folder)) return;
      checked.add(root);
      const page = readdirSync(folder, { recursive: true, encoding: "utf8" }).find((path) => path.endsWith(".tsx"));
      // A tsconfig.json that cannot be read is Vite's to report.
      if (!page || (await usesOwnJsx(join(folder, page)).catch(() => true))) return;
      logger.warn(
        `[pagewire] TypeScript is not set to use Pagewire's JSX in pages/${page}. In the tsconfig.json that includes ` +
          'it, put this in "compilerOptions":\n\n  "jsx": "react-jsx",\n  "jsxImportSource": "pagewire"\n',
      );
    },
  };
}
