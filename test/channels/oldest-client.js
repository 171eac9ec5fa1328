import { register } from "node:module";

const hooks = `export const resolve = (name, context, next) => next(name === "redis" ? "redis-oldest" : name, context);`;
register(`data:text/javascript,${encodeURIComponent(hooks)}`);
