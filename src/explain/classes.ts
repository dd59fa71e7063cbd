// Why a value is not an instance of a class, or not the very object that was wanted.

import { type Detail, detail } from "../protocol/failure.ts";
import { loaderServices } from "../protocol/loader.ts";
import { operands, show } from "../runtime/show-value.ts";
import { attempt } from "../system/attempt.ts";
import { oneLine } from "../system/text.ts";
import { isObject, isPromise } from "../system/value-types.ts";

function nameOf(Class: unknown): string {
  return oneLine(String(Reflect.get(Object(Class), "name") || "an anonymous class"));
}

/** A class, or the classes that an object is an instance of, nearest first. */
function classesOf(value: unknown): unknown[] {
  if (typeof value === "function") return [value];
  const prototype = isObject(value) && Object.getPrototypeOf(value);
  return prototype ? [prototype.constructor, ...classesOf(prototype)] : [];
}

/** What to do if a class is not the one that a module from `import_with` uses. */
export function copyHint(Class: unknown): Detail[] {
  if (!loaderServices()?.hasCopies()) return [];
  const text = `a copy of ${nameOf(Class)} that import_with has made is another class; to share one, pass its module as a replacement: { "./errors.ts": errors }`;
  return [detail("hint", text)];
}

/** That hint, if these values are, or are instances of, two classes with one name. */
export function copyHints(values: unknown[]): Detail[] {
  try {
    const classes = [...new Set(values.flatMap(classesOf))];
    const names = classes.map(nameOf);
    const twin = classes.find((Class, index) => names.indexOf(nameOf(Class)) !== index);
    return twin ? copyHint(twin) : [];
  } catch {
    return [];
  }
}

function noteOn(value: unknown, wanted: string): string {
  if (value === null || value === undefined) return `it is ${value}, not an instance of ${wanted}`;
  if (Object(value) !== value) return `it is a ${typeof value}, not an instance of ${wanted}`;
  if (isPromise(value)) return `it is a promise, not an instance of ${wanted}; await it`;
  const classes = classesOf(Object.create(Object.getPrototypeOf(value))).map(nameOf);
  if (classes.includes(wanted))
    return `its ${wanted} is another class of that name: is a module loaded twice, or in another realm?`;
  return `it is an instance of ${classes[0] ?? "no class"}, not of ${wanted}`;
}

/** Two values that are not one and the same. */
export function describeIdentity(a: unknown, b: unknown): Detail[] {
  const [left, right] = [show(a), show(b)];
  const alike = detail("note", "they look alike, but are not one and the same");
  return [...operands(left, right), ...(left === right ? [alike] : []), ...copyHints([a, b])];
}

/** A note that names the class that a value has, and the one that was wanted. */
export function describeClasses(value: unknown, Class: unknown): Detail[] {
  const note = attempt(() => noteOn(value, nameOf(Class)));
  return note.threw ? [] : [detail("note", note.value), ...copyHints([value, Class])];
}
