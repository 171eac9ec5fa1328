import { NO_PROPS } from "../diff/row-props.ts";
import { functionOf } from "../elements/closure.ts";
import type { Component } from "../elements/node.ts";
import { FIXED_LISTENER } from "../elements/template.ts";
import {
  COMPONENT,
  ELEMENT,
  ITEMS,
  type Mounted,
  MountedComponent,
  MountedElement,
  type MountedList,
  TEXT,
  textOf,
} from "../tree/nodes.ts";
import {
  type Cell,
  type ComponentPart,
  type ElementPart,
  ENTRIES,
  type Folded,
  HANDLER,
  handlerIn,
  isPart,
  OWN_HOLE,
  type Part,
  shownValue,
} from "./shape.ts";

/** Makes the nodes that a fold stands for. */
export class Nodes {
  readonly root: Mounted;
  readonly components: MountedComponent[];
  /** The elements with listeners, in the order of their ids. */
  readonly targets: MountedElement[] = [];
  private readonly fold: Folded;
  private readonly isCopy: boolean;

  /** `called` has components that exist already, by their index. */
  constructor(fold: Folded, isCopy: boolean, called: MountedComponent[] = []) {
    this.fold = fold;
    this.isCopy = isCopy;
    this.components = called;
    this.root = this.nodeOf(fold.shape.root, fold.parent);
  }

  private nodeOf(part: Part, parent: Mounted): Mounted {
    const { base, holeId, values } = this.fold;
    let node: Mounted;
    if (part.kind === ELEMENT) node = this.elementOf(part, parent);
    else if (part.kind === COMPONENT) node = this.componentOf(part, parent);
    else if (part.kind === TEXT) node = { kind: TEXT, holeId, key: undefined, parent, text: textOf(values[part.slot]) };
    else {
      const list: MountedList = { kind: ITEMS, holeId, key: undefined, parent, items: [], fixed: true, byIndex: false };
      list.items = part.items.map((item) => this.nodeOf(item, list));
      node = list;
    }
    node.holeId = part.hole === OWN_HOLE ? holeId : base && base + part.hole;
    return node;
  }

  private componentOf(part: ComponentPart, parent: Mounted): MountedComponent {
    const { slot, index, source, child } = part;
    const { values, tree, firstRender, shape } = this.fold;
    const key = part === shape.root ? this.fold.key : undefined;
    let component = this.components[index];
    if (component) Object.assign(component, { key, parent });
    else {
      component = this.components[index] = new MountedComponent(values[slot] as Component, key, NO_PROPS, parent, tree);
      component.rendered = true;
      if (source) component.source = source;
      component.shown = firstRender && firstRender + index;
    }
    component.child = this.nodeOf(child, component);
    return component;
  }

  private elementOf(part: ElementPart, parent: Mounted): MountedElement {
    const { base, key, shape } = this.fold;
    const { template, cells } = part;
    const element = new MountedElement(template, part === shape.root ? key : undefined, [], parent);
    if (part.source) element.source = part.source;
    element.base = base && base + part.id;
    if (template.hasListeners) this.targets.push(element);
    element.values = cells.map((cell, hole) => {
      if (isPart(cell)) return this.nodeOf(cell, element);
      return this.isCopy ? shownValue(cell, this.fold.values) : this.valueOf(cell, template.kinds[hole]);
    });
    return element;
  }

  private valueOf(cell: Exclude<Cell, Part>, kind?: number): unknown {
    const { values } = this.fold;
    if (cell.kind === ENTRIES)
      return Object.fromEntries(cell.names.map((name, index) => [name, this.valueOf(cell.cells[index])]));
    if (cell.kind !== HANDLER) return values[cell.slot];
    return kind === FIXED_LISTENER ? handlerIn(cell, values) : functionOf(handlerIn(cell, values));
  }
}
