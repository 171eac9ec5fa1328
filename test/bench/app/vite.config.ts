import pagewire from "pagewire/vite";

export default { plugins: [pagewire()], logLevel: "warn" };
