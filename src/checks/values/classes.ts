// Where the instances of a class keep their state. The class's source tells, once, so that only
// those with hidden state pay for the inspector.

import { tryPart } from "../../system/parts.ts";
import { builtInReader, type Reader } from "./built-ins.ts";

/** A table beside a class that holds one field of every instance, and the field's name. */
export type Store = [name: string, table: WeakMap<object, unknown> | WeakSet<object>];

/** What a class and its base classes keep outside ordinary properties. */
export interface ClassTraits {
  /** The names of the `#private` fields that are declared. */
  privates: string[];
  stores: Store[];
  /** The getters of a web interface, which are its content. */
  attributes: string[];
  /** The reader of the built-in that the class is, or extends. */
  reader?: Reader;
  /** It is, or extends, a class of native code. */
  native?: boolean;
  /** It seems to keep state in some other object. */
  elsewhere?: boolean;
  /** It keeps state in a table that could not be looked for. */
  unread?: boolean;
}

const PRIVATE_FIELD = /#(?<=(?:[{};\n\r]|\*\/)\s*#)[^\s=;}(/]+(?=\s*[=;}/]|\s*[\n\r])/g;
/** `table.get(this)`, or the helper with which a compiler stands in for `#private`. */
const USES_TABLE = /(\.[gs]et|[Pp]rivate[\w.]*)\(\s*_?this\d*\s*[,)]/;
/** A plain function is given `this`, and may do the same. Node's own, such as ObjectFreeze, do not. */
const HANDS_ON =
  /(\.(has|add|_)|(?<![.\w$#])(?![A-Z]\w{5})[\w$]+|\))\(\s*_?this\d*\s*(\)|,\s*[\w$])/;
/** Native classes whose instances have nothing but properties. */
const NATIVE = /^function (?!(Object|Array|\w*Error)\()[\w$]+\(\) \{\s*\[native code\]/;

const sourceOf = Function.prototype.call.bind(Function.prototype.toString) as (
  code: unknown,
) => string;
const known = new WeakMap<object, ClassTraits>();

/** After `const self = this`, a function may use `self` wherever it would use `this`. */
function withoutAliases(source: string): string {
  const aliases = new Set(source.match(/(?<![.#\w$])[\w$]+(?=\s*=\s*this\s*[;,\n])/g));
  return aliases.size === 0
    ? source
    : source.replace(/(?<![.#\w$])[\w$]+/g, (name) => (aliases.has(name) ? "this" : name));
}

function addLevel(traits: ClassTraits, prototype: object): void {
  for (const key of Reflect.ownKeys(prototype)) {
    const { value, get, enumerable } = Object.getOwnPropertyDescriptor(prototype, key) ?? {};
    const code = get ?? value;
    if (typeof code !== "function") continue;
    const source = withoutAliases(sourceOf(code));
    if (key === "constructor") {
      traits.privates.push(...new Set(source.match(PRIVATE_FIELD)));
      traits.native ||= NATIVE.test(source);
    }
    if (get && enumerable && typeof key === "string" && Symbol.toStringTag in prototype) {
      traits.attributes.push(key);
    } else if (USES_TABLE.test(source) || HANDS_ON.test(source)) {
      const takesValues = key === "constructor" && code.length > 0;
      traits.elsewhere ||= takesValues || Boolean(get) || USES_TABLE.test(source);
      if (!tryPart("rare-values")?.addStores(traits.stores, code, source))
        traits.unread ||= USES_TABLE.test(source);
    }
  }
}

/** The traits of the objects that have this prototype. */
export function traitsOf(prototype: object): ClassTraits {
  let traits = known.get(prototype);
  if (traits) return traits;
  traits = { privates: [], stores: [], attributes: [] };
  for (let level = prototype; level && !traits.reader; level = Object.getPrototypeOf(level)) {
    traits.reader = builtInReader(level);
    if (!traits.reader) addLevel(traits, level);
  }
  known.set(prototype, traits);
  return traits;
}
