// Why a value is not an instance of a class.

import { labelled } from "../../runtime/show-value.ts";
import { attempt } from "../../system/attempt.ts";
import { oneLine } from "../../system/text.ts";
import { isPromise } from "../../system/value-types.ts";

function nameOf(Class: unknown): string {
  return oneLine(String(Reflect.get(Object(Class), "name") || "an anonymous class"));
}

function noteOn(value: unknown, wanted: string): string {
  if (value === null || value === undefined) return `it is ${value}, not an instance of ${wanted}`;
  if (Object(value) !== value) return `it is a ${typeof value}, not an instance of ${wanted}`;
  if (isPromise(value)) return `it is a promise, not an instance of ${wanted}; await it`;
  const classes: string[] = [];
  for (let link = Object.getPrototypeOf(value); link; link = Object.getPrototypeOf(link))
    classes.push(nameOf(link.constructor));
  if (classes.includes(wanted))
    return `its ${wanted} is another class of that name: is a module loaded twice, or in another realm?`;
  return `it is an instance of ${classes[0] ?? "no class"}, not of ${wanted}`;
}

/** A note that names the class that a value has, and the one that was wanted. */
export function describeClasses(value: unknown, Class: unknown): string[] {
  const note = attempt(() => noteOn(value, nameOf(Class)));
  return note.threw ? [] : [labelled("note", String(note.value))];
}
