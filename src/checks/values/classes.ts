// Where the instances of a class keep their state. This is found out once for each class, so that
// only the instances that may have hidden state pay for the inspector.

import { readCode } from "../../syntax/hand-offs.ts";
import { builtInReader, type Reader } from "./built-ins.ts";
import { isNative, textOfCode } from "./code.ts";
import { addStores, type Stores } from "./stores.ts";

/** What a class and its base classes keep outside ordinary properties. */
export interface ClassTraits extends Stores {
  /** The texts of those that may declare `#private` fields, base classes first. */
  withPrivates: string[];
  /** The fields that they do declare, once that has been asked. */
  declared?: string[];
  /** The getters of a web interface, which are its content. */
  attributes: string[];
  /** The reader of the built-in that the class is, or extends. */
  reader?: Reader;
  /** That built-in may have private fields, which are its own business. */
  hasForeignPrivates?: boolean;
  /** It is, or extends, a class of native code. */
  native?: boolean;
}

/** After the end of a statement, on a line that can hold no comment, a call's value goes nowhere. */
const GLOBAL_STATEMENT =
  /(?=Object|Error)(?<=^[^\n/]*[;{})]\s*)(Object\.\w+|Error\.captureStackTrace)\(this\b/gm;
/**
 * The other uses of `this` that certainly hand it to no table: bound to its own method, before a
 * property, or returned. Code that has no use beyond these is not parsed.
 */
const PLAIN_THIS = /\bthis\.[\w$#]+\.bind\(this\)|\bthis\s*[.[]|\breturn this\s*[;}]/g;
/** Native classes whose instances have nothing but properties. */
const ORDINARY = /^(Object|Array|\w*Error|)$|^bound /;

const known = new WeakMap<object, ClassTraits>();

function addLevel(traits: ClassTraits, prototype: object): void {
  const Class = Object.getOwnPropertyDescriptor(prototype, "constructor")?.value;
  const whole = typeof Class === "function" ? textOfCode(Class) : "";
  if (whole.includes("#")) traits.withPrivates.unshift(whole);
  traits.native ||= whole !== "" && isNative(Class) && !ORDINARY.test(Class.name);
  for (const key of Reflect.ownKeys(prototype)) {
    const { value, get, enumerable } = Object.getOwnPropertyDescriptor(prototype, key) ?? {};
    const code = get ?? value;
    if (typeof code !== "function") continue;
    const text = textOfCode(code);
    if (get && enumerable && typeof key === "string" && Symbol.toStringTag in prototype) {
      traits.attributes.push(key);
    } else if (/\bthis\b/.test(text.replace(GLOBAL_STATEMENT, "").replace(PLAIN_THIS, ""))) {
      // A method that stands in its class is read with that.
      if (code === Class || !whole.includes(text)) addStores(traits, code, prototype, !!get);
    }
  }
}

/** The traits of the objects that have this prototype. */
export function traitsOf(prototype: object): ClassTraits {
  let traits = known.get(prototype);
  if (traits) return traits;
  traits = { withPrivates: [], tables: new Map(), followed: new Map(), attributes: [] };
  for (let level = prototype; level && !traits.reader; level = Object.getPrototypeOf(level)) {
    traits.reader = builtInReader(level);
    if (!traits.reader) addLevel(traits, level);
    else traits.hasForeignPrivates = textOfCode(level.constructor).includes("#");
  }
  known.set(prototype, traits);
  return traits;
}

/** The names of a class's private fields, those of its bases first. This loads the parser. */
export function declaredFields(traits: ClassTraits): string[] {
  traits.declared ??= traits.withPrivates.flatMap((text) => readCode(text).privates);
  return traits.declared;
}
