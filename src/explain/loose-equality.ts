// Our diff is strict. For a looser comparison, it must not point at what the library let pass.
import { isObject } from "../system/value-types.ts";

/** Deeper than this, as in a cycle, a value is left as it is. */
const MAX_DEPTH = 20;

interface AsymmetricMatcher {
  asymmetricMatch(value: unknown): boolean;
  toAsymmetricMatcher?(): string;
  sample?: unknown;
}

function isMatcher(value: unknown): value is AsymmetricMatcher {
  return isObject(value) && typeof Reflect.get(value, "asymmetricMatch") === "function";
}

/** A value that is shown as `Any<Number>` or `StringContaining "a"`. */
function standInFor(matcher: AsymmetricMatcher): object {
  const text = (_: number, __: unknown, inspect: (value: unknown) => string): string =>
    matcher.toAsymmetricMatcher?.() ?? `${matcher} ${inspect(matcher.sample)}`;
  return Object.create({ [Symbol.for("nodejs.util.inspect.custom")]: text });
}

function isRecordOrArray(value: unknown): value is Record<string, unknown> {
  return /^\[object (Object|Array)\]$/.test(Object.prototype.toString.call(value));
}

/**
 * A copy of `expected` that agrees with `actual` wherever an asymmetric matcher matches, and, unless
 * `strict`, in prototypes and undefined properties.
 */
export function alignedWith(actual: unknown, expected: unknown, strict = false): unknown {
  const open = new Set<unknown>();
  const align = (given: unknown, wanted: unknown): unknown => {
    if (isMatcher(wanted)) return wanted.asymmetricMatch(given) ? given : standInFor(wanted);
    if (!isRecordOrArray(given) || !isRecordOrArray(wanted) || given === wanted) return wanted;
    if (Array.isArray(given) !== Array.isArray(wanted)) return wanted;
    if (open.has(wanted) || open.size > MAX_DEPTH) return wanted;
    open.add(wanted);
    const copy = Array.isArray(wanted)
      ? Array(wanted.length)
      : Object.create(Object.getPrototypeOf(strict ? wanted : given));
    const loose = !strict && !Array.isArray(wanted);
    for (const key of Object.keys(loose ? { ...wanted, ...given } : wanted)) {
      const value = align(given[key], wanted[key]);
      const absent = loose && value === undefined && !(key in given && given[key] === undefined);
      if (!absent) Object.defineProperty(copy, key, { value, enumerable: true });
    }
    open.delete(wanted);
    return copy;
  };
  return align(actual, expected);
}
