// The way from two unequal values down to the first place where they differ.

import { findDifference, isSameClass, MISSING, type Pair } from "../checks/equality.ts";
import { contentOf } from "../checks/values/content.ts";
import { isIdentifier } from "../checks/values/names.ts";
import { show } from "../runtime/show-value.ts";
import { util } from "../system/node.ts";
import { commonPrefix } from "./strings.ts";

/** A pair of unequal parts, and the path that leads to them. */
export type Step = Pair & { path: string };

function stepInto(owner: Step, part: Pair): Step {
  const { via, key, left, right } = part;
  const step = (path: string): Step => ({ ...part, path: owner.path + path });
  if (via === "entry" && util.types.isSet(owner.left))
    return { ...step(`.has(${show(key, 60)})`), left: left !== MISSING, right: right !== MISSING };
  if (via === "entry") return step(`.get(${show(key, 60)})`);
  if (typeof key !== "string") return step(`[${String(key)}]`);
  if (via === "field" || isIdentifier(key)) return step(`.${key}`);
  return step(Array.isArray(owner.left) && /^\d+$/.test(key) ? `[${key}]` : `[${show(key, 60)}]`);
}

/** Typed arrays are compared as memory; this finds the item. Bytes are shown in hex instead. */
function stepIntoNumbers({ path, left, right }: Step): Step | undefined {
  if (!util.types.isTypedArray(left) || !util.types.isTypedArray(right)) return undefined;
  if (util.types.isUint8Array(left) || !isSameClass(left, right)) return undefined;
  const offset = commonPrefix(contentOf(left).bytes ?? [], contentOf(right).bytes ?? []);
  const index = Math.floor(offset / left.BYTES_PER_ELEMENT);
  return {
    path: `${path}[${index}]`,
    left: left[index] ?? MISSING,
    right: right[index] ?? MISSING,
  };
}

/** The unequal pairs from the two values themselves down to the first difference. */
export function stepsToDifference(left: unknown, right: unknown): Step[] {
  const found = findDifference(left, right);
  let last: Step = { ...found, path: "", left, right };
  const steps = [last];
  while (last.inner) {
    last = stepInto(last, last.inner);
    steps.push(last);
  }
  return steps.concat((found && stepIntoNumbers(last)) ?? []);
}
