/**
 * What middleware hands to `load`, endpoints and views. Add to it for typed fields.
 *
 * @example
 * declare module "pagewire" {
 *   interface Locals { user?: User }
 * }
 */
export interface Locals {
  [name: string]: unknown;
}
