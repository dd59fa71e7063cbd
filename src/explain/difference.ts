// Finds the first place where two unequal values differ.

import { deepEqual, hiddenContent } from "../checks/equality.ts";
import { show } from "../runtime/show-value.ts";
import { isObject } from "../system/value-types.ts";

/** Stands for a property, item or entry that one side lacks. */
export const MISSING: unique symbol = Symbol("missing");

/** A pair of unequal parts, and the path that leads to them. */
export interface Step {
  path: string;
  left: unknown;
  right: unknown;
}

function keyPath(key: string | symbol, inArray: boolean): string {
  if (typeof key === "symbol") return `[${String(key)}]`;
  if (inArray && /^\d+$/.test(key)) return `[${key}]`;
  return /^[A-Za-z_$][\w$]*$/.test(key) ? `.${key}` : `[${show(key, 60)}]`;
}

function* keysOf(value: object): Generator<string | symbol> {
  if (value instanceof Error) yield* ["name", "message", "cause", "errors"];
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    // Listing the keys of a huge array costs more than finding an early difference.
    const length = Math.min(Number(Reflect.get(value, "length") ?? 0), 10_000_000);
    for (let index = 0; index < length; index++) yield String(index);
  }
  for (const key of Reflect.ownKeys(value)) {
    if (Object.prototype.propertyIsEnumerable.call(value, key)) yield key;
  }
}

function* entries(left: Map<unknown, unknown> | Set<unknown>, right: typeof left): Generator<Step> {
  const find = (collection: typeof left, key: unknown): unknown => {
    const twin =
      collection.has(key) || !isObject(key)
        ? key
        : [...collection.keys()].find((other) => deepEqual(key, other));
    if (!collection.has(twin) || (twin === undefined && key !== undefined)) return MISSING;
    return collection instanceof Map ? collection.get(twin) : twin;
  };
  for (const key of [...left.keys(), ...right.keys()]) {
    const [ours, theirs] = [find(left, key), find(right, key)];
    if (deepEqual(ours, theirs)) continue;
    if (left instanceof Map) yield { path: `.get(${show(key, 60)})`, left: ours, right: theirs };
    else
      yield { path: `.has(${show(key, 60)})`, left: ours !== MISSING, right: theirs !== MISSING };
  }
}

function* unequalParts(left: object, right: object): Generator<Step> {
  if (left instanceof Map || left instanceof Set) yield* entries(left, right as typeof left);
  const read = (owner: object, key: string | symbol): unknown =>
    Object.hasOwn(owner, key) || (owner instanceof Error && key in owner)
      ? Reflect.get(owner, key)
      : MISSING;
  const inArray = Array.isArray(left) || ArrayBuffer.isView(left);
  for (const owner of [left, right]) {
    for (const key of keysOf(owner)) {
      const [ours, theirs] = [read(left, key), read(right, key)];
      if (!deepEqual(ours, theirs))
        yield { path: keyPath(key, inArray), left: ours, right: theirs };
    }
  }
  if (Array.isArray(left) && Array.isArray(right) && left.length !== right.length) {
    yield { path: ".length", left: left.length, right: right.length };
  }
}

/** Whether two objects are of one class. */
export function samePrototype(left: unknown, right: unknown): boolean {
  return (
    !isObject(left) ||
    !isObject(right) ||
    Object.getPrototypeOf(left) === Object.getPrototypeOf(right)
  );
}

/** The unequal pairs from the two values themselves down to the first difference. */
export function stepsToDifference(left: unknown, right: unknown): Step[] {
  const steps: Step[] = [{ path: "", left, right }];
  const seen = new Set<unknown>();
  for (let step = steps[0]; step; step = steps[steps.length - 1]) {
    const { path, left: ours, right: theirs } = step;
    if (!isObject(ours) || !isObject(theirs) || !samePrototype(ours, theirs)) break;
    if (hiddenContent(ours) !== undefined || ours instanceof Uint8Array) break;
    seen.add(ours);
    let next: Step | undefined;
    for (const part of unequalParts(ours, theirs)) {
      // A way back to an ancestor is unequal only because the ancestor is.
      if (seen.has(part.left)) continue;
      next = { ...part, path: path + part.path };
      break;
    }
    if (!next) break;
    steps.push(next);
  }
  return steps;
}
