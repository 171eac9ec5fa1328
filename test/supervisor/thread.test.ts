import { describe } from "vitest";
import { testWorkersOf } from "./either-kind.ts";

describe("a thread", () => testWorkersOf("thread"));
