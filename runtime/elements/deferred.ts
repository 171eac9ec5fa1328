import type { Code } from "./closure.ts";
import { type Component, type Key, type Props, VNode } from "./node.ts";

/** What a component's props are made from: the values that are written in its JSX, and what its handlers capture. */
export type Inputs = readonly [site: CallSite, ...values: unknown[]];

/** What the compiler knows of one keyed component in the source, under `memo: true`. Compiled code holds this shape. */
export interface CallSite {
  /** The index of the key among the inputs. */
  readonly key: number;
  /**
   * One for each input from index 1 that the props depend on: a prop's name, or a capture's code and its index in that closure.
   * Any further inputs only tell what the captures were computed from.
   */
  readonly roles: readonly (string | readonly [code: Code, capture: number])[];
  props(inputs: Inputs): Props;
}

/** A component whose props and handlers are made only if somebody asks for them. For most rows of a render, nobody does. */
export class DeferredNode extends VNode {
  declare readonly inputs: Inputs;
  declare private made: Props | undefined;

  constructor(type: Component<never>, inputs: Inputs) {
    super(type, undefined as never, (inputs[inputs[0].key] as Key | null) ?? undefined);
    this.inputs = inputs;
  }

  // TypeScript lets no class put an accessor in place of a field.
  static {
    Object.defineProperty(DeferredNode.prototype, "given", {
      get(this: DeferredNode): Props {
        this.made ??= propsFrom(this.inputs);
        return this.made;
      },
      set(this: DeferredNode, props: Props) {
        this.made = props;
      },
    });
  }
}

export function propsFrom(inputs: Inputs): Props {
  return inputs[0].props(inputs);
}
