export { default } from "../table.tsx";
