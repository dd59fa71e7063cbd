// The way from two unequal values down to the first place where they differ.

import { type Difference, findDifference, isSameClass, MISSING } from "../checks/equality.ts";
import { contentOf } from "../checks/values/content.ts";
import { isIdentifier } from "../checks/values/names.ts";
import { show } from "../runtime/show-value.ts";
import { util } from "../system/node.ts";
import { commonPrefix } from "./strings.ts";

/** A pair of unequal parts, and the path that leads to them. */
export interface Step {
  path: string;
  left: unknown;
  right: unknown;
  /** The last key on the path. */
  key?: unknown;
  loops?: boolean;
}

function stepInto(owner: Step, { via, key, left, right, loops }: Difference): Step {
  const step = (path: string): Step => ({ path: owner.path + path, left, right, key, loops });
  if (via === "entry" && util.types.isSet(owner.left)) {
    return { ...step(`.has(${show(key, 60)})`), left: left !== MISSING, right: right !== MISSING };
  }
  if (via === "entry") return step(`.get(${show(key, 60)})`);
  if (typeof key !== "string") return step(`[${String(key)}]`);
  if (via === "field" || isIdentifier(key)) return step(`.${key}`);
  return step(Array.isArray(owner.left) && /^\d+$/.test(key) ? `[${key}]` : `[${show(key, 60)}]`);
}

/** Typed arrays are compared as memory; this finds the item. Bytes are shown in hex instead. */
function stepIntoNumbers({ path, left, right }: Step): Step[] {
  if (!util.types.isTypedArray(left) || !util.types.isTypedArray(right)) return [];
  if (util.types.isUint8Array(left) || !isSameClass(left, right)) return [];
  const offset = commonPrefix(contentOf(left).bytes ?? [], contentOf(right).bytes ?? []);
  const index = Math.floor(offset / left.BYTES_PER_ELEMENT);
  return [
    { path: `${path}[${index}]`, left: left[index] ?? MISSING, right: right[index] ?? MISSING },
  ];
}

/** The unequal pairs from the two values themselves down to the first difference. */
export function stepsToDifference(left: unknown, right: unknown): Step[] {
  let last: Step = { path: "", left, right };
  const steps = [last];
  const found = findDifference(left, right);
  for (let part = found?.inner; part; part = part.inner) {
    last = stepInto(last, part);
    steps.push(last);
  }
  return found ? [...steps, ...stepIntoNumbers(last)] : steps;
}
