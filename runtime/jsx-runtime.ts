// The names with an underscore are for the compiler's output alone.
export {
  _byPlace,
  _call,
  _deferred,
  _enter,
  _fixed,
  _keyed,
  _keyedCall,
  _leave,
  _marked,
  _node,
  _sign,
  _spread,
  _tag,
  _template,
} from "./create/compiled.ts";
export { jsx, jsxs } from "./create/jsx.ts";
export { Fragment } from "./elements/node.ts";
export type { JSX } from "./jsx/index.ts";
