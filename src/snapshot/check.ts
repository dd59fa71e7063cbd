import { counted, report } from "../checks/report.ts";
import { explainer } from "../runtime/explainer.ts";
import { showPath } from "../runtime/location.ts";
import { labelled, show } from "../runtime/show-value.ts";
import { captureStack } from "../runtime/stack.ts";
import { currentScope, Result, type Scope, state } from "../runtime/state.ts";
import { type Entry, entryKey } from "./format.ts";
import { serialize } from "./serialize.ts";
import { currentStore, ownerFor } from "./store.ts";

interface Mismatch {
  details: () => string[];
  misused?: boolean;
}

function refusal(text: string): Mismatch {
  return { details: () => [labelled("note", text)], misused: true };
}

function describeChange(stored: Entry, actual: Entry): string[] {
  if (stored.content === actual.content) {
    return [
      labelled(
        "note",
        stored.kind === "text"
          ? "the stored value is a string"
          : "the stored value is not a string",
      ),
    ];
  }
  return explainer()?.diffLines(stored.content, actual.content, "- stored, + actual") ?? [];
}

function compare(
  { test, collector }: Scope,
  value: unknown,
  name: string | undefined,
): Mismatch | undefined {
  const store = currentStore();
  if (store.problem) return refusal(store.problem);
  const owner = ownerFor(test);
  const key = entryKey(owner.key, name === undefined ? ++owner.unnamed : String(name));
  if (store.used.has(key)) return refusal(`this test has used the name ${show(name)} already`);
  store.used.set(key, false);
  let actual: Entry;
  try {
    actual = serialize(value);
  } catch (error) {
    return refusal(
      `the value cannot be stored: ${error instanceof Error ? error.message : show(error)}`,
    );
  }
  const stored = store.entries.get(key);
  if (stored?.kind === actual.kind && stored.content === actual.content) return undefined;
  // The value inside a TEST_TODO is known to be wrong.
  const inTodo = collector?.open && !collector.lines;
  if (state.file.settings.update && !inTodo) {
    store.entries.set(key, actual);
    store.used.set(key, true);
    return undefined;
  }
  return {
    details: () => [
      labelled("entry", `${key} in ${showPath(store.path)}`),
      ...(stored ? describeChange(stored, actual) : [labelled("actual", show(value))]),
      labelled(
        "hint",
        stored
          ? "if the change is right, run with --update"
          : "the snapshot is missing; --update writes it",
      ),
    ],
  };
}

/**
 * Checks `value` against the snapshot stored beside the test file. Only `--update` writes one; a
 * missing snapshot fails. Without a `name`, a test's snapshots are numbered in order.
 */
export function check_snapshot(value: unknown, name?: string): boolean {
  const scope = currentScope();
  const counts = scope && scope.test.phase !== "ended" && scope.test.result !== Result.skip;
  const mismatch = counts ? compare(scope, value, name) : undefined;
  if (!mismatch && counted()) return true;
  const stack = captureStack(check_snapshot);
  return report(
    { stack, quotation: "call", standIn: () => `check_snapshot(${show(value)})`, ...mismatch },
    !mismatch,
  );
}
