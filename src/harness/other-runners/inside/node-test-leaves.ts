// Turns node:test's events into leaf tests, each named by its path.
import type { Location } from "../../../protocol/events.ts";
import { type Leaf, PATH_SEPARATOR } from "../../../protocol/other-runners.ts";
import { Module } from "../../../system/node.ts";
import { oneLine } from "../../../system/text.ts";
import { sendLeaf, sendRecord } from "./channel.ts";
import { failureAt, placeAt, reasonIn } from "./failure.ts";
import { describeFailure, type TestFailure } from "./node-test-failure.ts";
import { suiteDepth } from "./node-test-selection.ts";

/** As much of an event's data as we use. */
export interface EventData {
  name: string;
  nesting: number;
  file?: string;
  line?: number;
  column?: number;
  message?: string;
  skip?: string | boolean;
  todo?: string | boolean;
  details?: { duration_ms: number; type?: string; error?: TestFailure };
}

/** A test whose result is still to come. */
interface OpenTest {
  name: string;
  hasChildren: boolean;
  /** Its children that were cancelled, perhaps by a failure of its own. */
  cancelled: Leaf[];
}

/** The totals with which node:test ends. */
const SUMMARY = /^(tests|suites|pass|fail|cancelled|skipped|todo|duration_ms) [\d.]+$/;

const { queueMicrotask } = globalThis;

/** Where a test is declared. node:test gives the place in the compiled code. */
function declaredAt({ file, line, column = 1 }: EventData): Location | undefined {
  if (!file || !line) return undefined;
  const entry = Module.findSourceMap(file)?.findEntry(line - 1, column - 1);
  const mapped =
    entry && "originalLine" in entry && !process.execArgv.includes("--enable-source-maps");
  return placeAt(file, mapped ? entry.originalLine + 1 : line);
}

function resultOf(
  data: EventData,
  failed: boolean,
): Pick<Leaf, "status" | "reason" | "notes" | "location"> {
  const { skip, todo, details } = data;
  const location = declaredAt(data);
  const isTodo = skip === undefined && todo !== undefined;
  if (!failed) {
    const notes = isTodo ? ["this test is marked TODO, but passed"] : [];
    return {
      status: skip === undefined ? "pass" : "skip",
      reason: reasonIn(skip),
      notes,
      location,
    };
  }
  let failure: ReturnType<typeof failureAt>;
  try {
    failure = describeFailure(details?.error as TestFailure, location);
  } catch {
    failure = failureAt(location ? [location] : [], "threw a value that cannot be shown");
  }
  return isTodo
    ? { ...failure, status: "todo", reason: reasonIn(todo) }
    : { ...failure, status: "fail" };
}

/** Follows the events of one file, in the order in which node:test reports them. */
export class Leaves {
  /** By nesting. */
  readonly #open: OpenTest[] = [];
  readonly #started: string[] = [];
  /** The number of the top-level test that is being reported. */
  #number = 0;
  /** The last leaf, held back because its diagnostics follow it. */
  #held: Leaf | undefined;

  follow(type: string, data: EventData): void {
    if (type === "test:diagnostic") {
      this.#diagnostic(data);
      return;
    }
    this.#release();
    if (type === "test:dequeue") {
      this.#started.splice(data.nesting, Infinity, data.name);
      sendRecord("running", oneLine(this.#started.join(PATH_SEPARATOR)));
    } else if (type === "test:start") {
      if (data.nesting === 0) this.#number++;
      const parent = this.#open[data.nesting - 1];
      if (parent) parent.hasChildren = true;
      this.#open.splice(data.nesting, Infinity, {
        name: data.name,
        hasChildren: false,
        cancelled: [],
      });
    } else if (type === "test:pass" || type === "test:fail") {
      this.#result(data, type === "test:fail");
    }
  }

  #diagnostic({ message = "", nesting }: EventData): void {
    if (nesting === 0 && SUMMARY.test(message) && !this.#held) return;
    if (this.#held) this.#held.notes.push(message);
    else sendRecord("remark", message);
  }

  #result(data: EventData, failed: boolean): void {
    const { nesting, details } = data;
    const names = [...this.#open.slice(0, nesting).map(({ name }) => name), data.name];
    const { hasChildren = false, cancelled = [] } = this.#open[nesting] ?? {};
    const type = details?.error?.failureType;
    const parent = this.#open[nesting - 1];
    const wasCancelled = parent !== undefined && type === "cancelledByParent";
    const ownFailure = failed && type !== "subtestsFailed";
    if (wasCancelled && hasChildren) {
      parent.cancelled.push(...cancelled);
      return;
    }
    // One cause gives one failure: a parent's own failure stands for the children that it cancelled.
    const skipped = { status: "skip" as const, reason: `"${data.name}" failed`, notes: [] };
    for (const child of cancelled) sendLeaf(ownFailure ? { ...child, ...skipped } : child);
    const isGroup = hasChildren || (details?.type === "suite" && data.skip === undefined);
    if (isGroup && !ownFailure) return;
    const leaf = {
      number: this.#number,
      // A hook outside any test fails under the path of the file.
      description: data.name === process.argv[1] ? "a top-level hook" : names.join(PATH_SEPARATOR),
      duration: Math.round((details?.duration_ms ?? 0) * 1000) / 1000,
      selector: this.#selector(names),
      ...resultOf(data, failed),
    };
    if (wasCancelled) parent.cancelled.push(leaf);
    else this.#held = leaf;
    queueMicrotask(() => this.#release());
  }

  /** What `--run` needs to pick a test again. A subtest can run only as a part of its parent. */
  #selector(names: string[]): string {
    const path = names.slice(0, suiteDepth(names) + 1);
    if (path.length === 1) return String(this.#number);
    return oneLine(path.join(PATH_SEPARATOR)).replace(/^[!\s]|,|\s$/g, "?");
  }

  #release(): void {
    if (this.#held) sendLeaf(this.#held);
    this.#held = undefined;
  }
}
