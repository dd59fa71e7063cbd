// Compares what only instances hold, and plain objects and arrays do not.

import { util } from "../../system/node.ts";
import { isObject } from "../../system/value-types.ts";
import { MISSING, type Pair, type Walk } from "../equality.ts";
import type { Collection, Comparison, Content } from "./content.ts";
import { lookAlikesIn } from "./look-alikes.ts";

/** Whether two objects are of one kind, and agree in all that is not a part. */
export function agree(a: object, b: object, ours: Content, theirs: Content): boolean {
  if (ours.sealed || theirs.sealed || !Object.is(ours.atom, theirs.atom)) return false;
  if (ours.proxied !== theirs.proxied) return false;
  if (!ours.items !== !theirs.items || !ours.collection !== !theirs.collection) return false;
  if (ours.bytes && theirs.bytes) return Buffer.compare(ours.bytes, theirs.bytes) === 0;
  // A boxed value is read through `valueOf`, to which a subclass may give any meaning.
  if (ours.form === "boxed") return util.isDeepStrictEqual(a, b);
  // Only newer versions of Node call two invalid dates equal, and we are never more lenient.
  if (ours.form === "date" && Number.isNaN(ours.atom))
    return util.isDeepStrictEqual(new Date(Number.NaN), new Date(Number.NaN));
  return ours.bytes === theirs.bytes;
}

/** Matches each entry with one of its own on the other side. */
function* compareEntries(ours: Collection, theirs: Collection, at: Comparison): Walk {
  const entriesOf = (side: Collection): Map<unknown, unknown> =>
    new Map("get" in side ? side : Array.from(side, (member) => [member, true]));
  const unmatched = entriesOf(theirs);
  let lookAlikes: ReturnType<typeof lookAlikesIn> | undefined;
  entries: for (const [key, left] of entriesOf(ours)) {
    let nearest: Pair | undefined;
    let candidates: Iterable<unknown> = unmatched.has(key) ? [key] : [];
    if (isObject(key)) {
      lookAlikes ??= lookAlikesIn(unmatched, at);
      candidates = lookAlikes(key, left);
    }
    for (const other of candidates) {
      if (key !== other && (yield { left: key, right: other })) continue;
      nearest = yield { via: "entry", key, left, right: unmatched.get(other) };
      if (nearest) continue;
      unmatched.delete(other);
      continue entries;
    }
    return nearest ?? { via: "entry", key, left, right: MISSING };
  }
  for (const [key, right] of unmatched) return { via: "entry", key, left: MISSING, right };
  return undefined;
}

/** Compares the entries and the fields of two objects that agree. A field's name may be repeated. */
export function* compareHeld(ours: Content, theirs: Content, at: Comparison): Walk {
  let found: Pair | undefined;
  if (ours.collection && theirs.collection)
    found = yield* compareEntries(ours.collection, theirs.collection, at);
  const unmatched = [...(theirs.fields ?? [])];
  for (const [key, left] of ours.fields ?? []) {
    const index = unmatched.findIndex(([name]) => name === key);
    const right = index < 0 ? MISSING : unmatched.splice(index, 1)[0]?.[1];
    found ??= yield { via: "field", key, left, right };
  }
  for (const [key, right] of unmatched) found ??= { via: "field", key, left: MISSING, right };
  return found;
}
