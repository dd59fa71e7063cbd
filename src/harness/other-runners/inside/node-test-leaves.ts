// Turns node:test's events into leaf tests, each named by its path.
import type { Group } from "../../../protocol/events.ts";
import { PATH_SEPARATOR } from "../../../protocol/other-runners.ts";
import { findMap, followMap } from "../../../system/source-maps.ts";
import { oneLine } from "../../../system/text.ts";
import { type Leaf, pathName, records, send, sendLeaf } from "./channel.ts";
import { placeAt } from "./failure.ts";
import { describeFailure, type TestFailure } from "./node-test-failure.ts";
import { selectorFor } from "./node-test-selection.ts";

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
  group: Group;
  hasChildren: boolean;
  /** Its children that were cancelled, perhaps by a failure of its own. */
  cancelled: Leaf[];
}

/** The totals with which node:test ends. */
const SUMMARY = /^(tests|suites|pass|fail|cancelled|skipped|todo|duration_ms) [\d.]+$/;

const { queueMicrotask } = globalThis;

/** Where a test is declared. node:test gives the place in the compiled code. */
function declaredAt({ file, line, column = 1 }: EventData): string | undefined {
  if (!file || !line) return undefined;
  const map = process.execArgv.includes("--enable-source-maps") ? undefined : findMap(file);
  return placeAt((map && followMap(map, line, column)) ?? { file, line });
}

function resultOf(data: EventData, failed: boolean): Pick<Leaf, "status"> & Partial<Leaf> {
  const { skip, todo, details } = data;
  const declared = declaredAt(data);
  const isTodo = skip === undefined && todo !== undefined;
  if (failed) {
    const failure = describeFailure(Object(details?.error), declared);
    return { status: isTodo ? "todo" : "fail", reason: todo, declared, failure };
  }
  const notes = isTodo ? ["this test is marked TODO, but passed"] : [];
  return { status: skip === undefined ? "pass" : "skip", reason: skip, declared, notes };
}

/** Follows the events of one file, in the order in which node:test reports them. */
export class Leaves {
  /** By nesting. */
  readonly #open: OpenTest[] = [];
  readonly #started: string[] = [];
  /** The number of the top-level test that is being reported. */
  #number = 0;
  #count = 0;
  /** The last leaf, held back because its diagnostics follow it. */
  #held: Leaf | undefined;

  follow(type: string, data: EventData): void {
    if (type !== "test:diagnostic") this.#release();
    if (type === "test:diagnostic") this.#diagnostic(data);
    else if (type === "test:dequeue") this.#dequeue(data);
    else if (type === "test:start") this.#start(data.name, data.nesting);
    else if (type === "test:pass" || type === "test:fail") this.#result(data, type === "test:fail");
  }

  #dequeue({ name, nesting }: EventData): void {
    this.#started.splice(nesting, Infinity, name);
    send(records("running", oneLine(this.#started.join(PATH_SEPARATOR))));
  }

  #start(name: string, nesting: number): OpenTest {
    if (nesting === 0) this.#number++;
    const parent = this.#open[nesting - 1];
    if (parent) parent.hasChildren = true;
    const test: OpenTest = { group: [++this.#count, name], hasChildren: false, cancelled: [] };
    this.#open.splice(nesting, Infinity, test);
    return test;
  }

  #diagnostic({ message = "", nesting }: EventData): void {
    if (this.#held) this.#held.notes?.push(message);
    else if (nesting > 0 || !SUMMARY.test(message)) send(records("remark", message));
  }

  #result(data: EventData, failed: boolean): void {
    const { nesting, details } = data;
    // Only a hook outside any test has a result but no start.
    const started = this.#open[nesting];
    const { hasChildren, cancelled } = started ?? this.#start("a top-level hook", 0);
    const path = this.#open.map(({ group }) => group);
    const names = path.map(([, name]) => name);
    this.#open.length = nesting;
    const type = details?.error?.failureType;
    const parent = this.#open[nesting - 1];
    const wasCancelled = parent !== undefined && type === "cancelledByParent";
    const ownFailure = failed && type !== "subtestsFailed";
    if (wasCancelled && hasChildren) {
      parent.cancelled.push(...cancelled);
      return;
    }
    // One cause gives one failure: a parent's own failure stands for the children that it cancelled.
    const reason = `"${data.name}" failed`;
    const skipped = { status: "skip", reason, failure: undefined } as const;
    for (const child of cancelled) sendLeaf(ownFailure ? { ...child, ...skipped } : child);
    const isGroup = hasChildren || (details?.type === "suite" && data.skip === undefined);
    if (isGroup && !ownFailure) return;
    const leaf = {
      number: this.#number,
      description: pathName(path),
      groups: hasChildren ? path : path.slice(0, -1),
      duration: Math.round((details?.duration_ms ?? 0) * 1000) / 1000,
      selector: started && selectorFor(names, this.#number),
      notes: [],
      ...resultOf(data, failed),
    };
    if (wasCancelled) parent.cancelled.push(leaf);
    else this.#held = leaf;
    queueMicrotask(() => this.#release());
  }

  #release(): void {
    if (this.#held) sendLeaf(this.#held);
    this.#held = undefined;
  }
}
