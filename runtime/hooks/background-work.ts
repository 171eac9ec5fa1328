import type { MountedComponent } from "../tree/nodes.ts";

/** Each method hears that something has begun, and returns the function to call when it has ended. */
interface Observer {
  work(hook: string, component: MountedComponent): () => void;
  /** A handler or a flow waits for the user, so there is no use in waiting for it. */
  question(component: MountedComponent): () => void;
}

/** Lets a test wait for work that no event is pending on. Outside tests there is no observer. */
export const backgroundWork: { observer?: Observer } = {};
