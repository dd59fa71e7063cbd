import { type Detail, detail } from "../protocol/failure.ts";
import { showPath } from "../runtime/location.ts";
import type { Scope } from "../runtime/scope.ts";
import { show } from "../runtime/show-value.ts";
import { type Entry, entryKey } from "./format.ts";
import { change, conclude, type Mismatch, refusal, unstorable, updateHint } from "./outcome.ts";
import { outlineOf } from "./outline.ts";
import { formerOutlineOf } from "./outline-1.ts";
import { serialize } from "./serialize.ts";
import { currentStore, ownerFor } from "./store.ts";
import { isInTodo } from "./updating.ts";

/** A value in today's form or that of format 1, or why it has none. */
function entryFor(value: unknown, former: boolean): Entry | Mismatch {
  try {
    const content = serialize(value, former ? formerOutlineOf : outlineOf);
    if (typeof value === "string") return { kind: "text", content };
    return { kind: former ? "value, format 1" : "value", content };
  } catch (error) {
    return unstorable(error);
  }
}

function compare(scope: Scope, value: unknown, name: string | undefined): Mismatch | undefined {
  const store = currentStore();
  if (store.problem) return refusal(store.problem);
  const owner = ownerFor(scope.test);
  const key = entryKey(owner.key, name === undefined ? ++owner.unnamed : String(name));
  if (store.used.has(key)) return refusal(`this test has used the name ${show(name)} already`);
  store.used.add(key);
  const stored = store.entries.get(key);
  const former = stored?.kind === "value, format 1";
  const actual = entryFor(value, former);
  const matches =
    "kind" in actual && stored?.kind === actual.kind && stored.content === actual.content;
  if (store.updates && (former || !matches) && !isInTodo(scope)) {
    const entry = former ? entryFor(value, false) : actual;
    // An entry of format 1 that has no newer form stays, for as long as it matches.
    if (!("kind" in entry)) return matches ? undefined : entry;
    store.changed.set(key, entry);
    return undefined;
  }
  if (matches) return undefined;
  if (!("kind" in actual)) return actual;
  const details = (): Detail[] => [
    detail("entry", `${key} in ${showPath(store.path)}`),
    stored?.content === actual.content
      ? detail("note", `the stored value is ${stored.kind === "text" ? "" : "not "}a string`)
      : change(value, stored?.content, actual.content),
    detail("hint", updateHint(stored)),
  ];
  return { details };
}

/**
 * Checks `value` against the snapshot stored beside the test file. Only `--update` writes one; a
 * missing snapshot fails. Without a `name`, a test's snapshots are numbered in order.
 */
export function check_snapshot(value: unknown, name?: string): boolean {
  const standIn = (): string => `check_snapshot(${show(value)})`;
  return conclude(check_snapshot, { quotation: "call", standIn }, (scope) =>
    compare(scope, value, name),
  );
}
