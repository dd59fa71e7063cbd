import { util } from "./node.ts";

/** Whether a value is an object, and not null. */
export function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

/** Whether `await` would wait for this value. */
export function isPromise(value: unknown): value is PromiseLike<unknown> {
  try {
    return isObject(value) && typeof Reflect.get(value, "then") === "function";
  } catch {
    return false;
  }
}

/** Whether a value is an error, of this realm or another. */
export function isError(value: unknown): value is Error {
  return value instanceof Error || util.types.isNativeError(value);
}
