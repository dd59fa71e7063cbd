// Reads `#private` fields. Asking the inspector about one instance is slow, so a comparison that
// meets many of one class has the rest read in one go.

import { attempt } from "../../system/attempt.ts";
import { type Fields, privateFields, readFieldsOfAll } from "../../system/internals/inspector.ts";
import { util } from "../../system/node.ts";
import { isObject } from "../../system/value-types.ts";
import { type ClassTraits, declaredFields } from "./classes.ts";
import type { Comparison } from "./content.ts";

/** The rest are looked for after this many instances, and again whenever that number has doubled. */
const MANY = 128;

/** The objects with this prototype that can be reached without running any of the user's code. */
function* instancesIn({ roots, fields }: Comparison, prototype: object): Generator<object> {
  const queue = new Set(roots.filter(isObject));
  const add = (part: unknown): unknown => isObject(part) && queue.add(part);
  for (const value of queue) {
    if (util.types.isProxy(value) || ArrayBuffer.isView(value)) continue;
    if (Object.getPrototypeOf(value) === prototype && !fields.has(value)) yield value;
    for (const [, field] of fields.get(value) ?? []) add(field);
    for (const key of Object.keys(value)) add(Object.getOwnPropertyDescriptor(value, key)?.value);
    if (util.types.isSet(value)) Set.prototype.forEach.call(value, add);
    if (util.types.isMap(value))
      for (const entry of Map.prototype.entries.call(value)) entry.forEach(add);
  }
}

function readAhead(value: object, traits: ClassTraits, comparison: Comparison): void {
  const count = (comparison.reads.get(traits) ?? 0) + 1;
  comparison.reads.set(traits, count);
  if (count < MANY || !Number.isInteger(Math.log2(count))) return;
  const instances = instancesIn(comparison, Object.getPrototypeOf(value));
  readFieldsOfAll(instances, declaredFields(traits), comparison.fields);
}

/** An instance's private fields. Throws if it may have some, and there is no inspector. */
export function privatesOf(value: object, traits: ClassTraits, comparison?: Comparison): Fields {
  if (traits.withPrivates.length === 0 || traits.declared?.length === 0) return [];
  const known = comparison?.fields.get(value);
  if (known) return known;
  const all = attempt(() => privateFields(value));
  if (all.threw && declaredFields(traits).length === 0) return [];
  if (all.threw) throw all.error;
  // Those of a built-in base class come first.
  const foreign = traits.hasForeignPrivates ? all.value.length - declaredFields(traits).length : 0;
  const own = all.value.slice(Math.max(0, foreign));
  comparison?.fields.set(value, own);
  if (comparison) readAhead(value, traits, comparison);
  return own;
}
