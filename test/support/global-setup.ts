import { installMissingTools } from "./system-tools.ts";

export function setup() {
  installMissingTools();
}
