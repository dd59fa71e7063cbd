// What format 2 stores of an object: what the comparison sees. Users' repositories hold the result,
// and t/fixtures/format-2.ts pins it.
import { type Content, contentOf } from "../checks/values/content.ts";
import { spreadMarkup } from "../checks/values/dom.ts";
import { classNameOf, distinctFields, whySealed } from "../checks/values/names.ts";
import { util } from "../system/node.ts";
import { isError } from "../system/value-types.ts";
import { nodeBaseOf } from "./node-classes.ts";
import { type Outline, primitive, properties, timeText } from "./serialize.ts";

function wholeText({ form, atom }: Content, name: string): string | undefined {
  if (form === "markup") return spreadMarkup(String(atom));
  if (form === "date") return `${name} ${timeText(atom as number)}`;
  if (form === "pattern") return name === "RegExp" ? String(atom) : `${name} ${atom}`;
  return form && `${name} ${primitive(atom)}`;
}

function storedKeys(value: object, { form, keys }: Content): Content["keys"] {
  const prototype = Object.getPrototypeOf(value);
  if (prototype === null || form === "markup") return keys;
  const { workings, unstable } = nodeBaseOf(prototype);
  const tag = Reflect.get(value, Symbol.toStringTag);
  // Node keeps these in properties with symbols for keys, in some versions.
  if (form === "text" || tag === "KeyObject" || tag === "CryptoKey")
    return keys.filter((key) => typeof key === "string");
  if (unstable && !isError(value)) {
    throw new Error(
      `the inside of Node's ${unstable} changes with its version; store the properties that matter instead`,
    );
  }
  // Only newer versions give an AssertionError its `diff` option.
  const option = unstable === "AssertionError" && "diff";
  return keys.filter((key) => !workings.has(key) && key !== option);
}

/** An object as it is stored. Throws for one whose content is out of reach, or is not stable. */
export function outlineOf(value: object): Outline {
  const content = contentOf(value);
  const name = classNameOf(value, content.form) ?? "(null prototype)";
  if (content.sealed) {
    const { kind, reason, instead } = whySealed(value, content, name);
    throw new Error(`a ${kind} has no content that can be stored: ${reason}; store ${instead}`);
  }
  return {
    ...content,
    name,
    whole: wholeText(content, name),
    bytes: content.items && !util.types.isUint8Array(value) ? undefined : content.bytes,
    fields: [...distinctFields(content), ...properties(value, storedKeys(value, content))],
  };
}
