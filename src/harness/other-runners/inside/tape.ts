// Follows tape from the inside: its own TAP, and beside it a record for each assertion.
import type { EventEmitter } from "node:events";
import { Writable } from "node:stream";
import type { Location } from "../../../protocol/events.ts";
import { type Leaf, PATH_SEPARATOR } from "../../../protocol/other-runners.ts";
import { fs, Module, path } from "../../../system/node.ts";
import { oneLine } from "../../../system/text.ts";
import { sendLeaf, sendRecord, sendStart, sendTap } from "./channel.ts";
import {
  bothValues,
  causesOf,
  difference,
  type Failure,
  failureAt,
  gistOf,
  placesIn,
  reasonIn,
} from "./failure.ts";

/** As much of tape's classes as we use. It is the same in tape 4 and 5. */
interface Test extends EventEmitter {
  name: string;
  _skip?: string | boolean;
}

interface Results {
  count: number;
  createStream(options: unknown): unknown;
  _watch(test: Test): void;
}

interface Assertion {
  ok: unknown;
  name?: string;
  skip?: string | boolean;
  todo?: string | boolean;
  operator?: string;
  actual?: unknown;
  expected?: unknown;
  error?: unknown;
}

const EQUALITY = /^(equal|looseEqual|deepEqual|deepLooseEqual)$/;
/** Below this frame lies the code that ended the test before, which is no caller. */
const TEST_START = /^ +at Test\.run /;

function describeFailure(assertion: Assertion, declared: () => Location[]): Failure {
  const { operator = "", actual, expected, error } = assertion;
  const own = placesIn(error, TEST_START);
  const places = own.length > 0 ? own : declared().slice(0, 1);
  const text = String(assertion.name ?? `t.${operator} failed`);
  if (EQUALITY.test(operator)) return failureAt(places, text, difference(actual, expected));
  if (operator === "error") return failureAt(places, gistOf(actual), causesOf(actual));
  const compared = actual !== undefined || expected !== undefined;
  return failureAt(places, text, compared ? bothValues(actual, expected) : []);
}

function resultOf(
  assertion: Assertion,
  declared: () => Location[],
): Omit<Leaf, "number" | "description"> {
  const { ok, skip, todo } = assertion;
  if (ok) return { status: skip ? "skip" : "pass", reason: reasonIn(skip), notes: [] };
  let failure: Failure;
  try {
    failure = describeFailure(assertion, declared);
  } catch {
    failure = failureAt([], "failed on a value that cannot be shown");
  }
  return todo && !skip
    ? { ...failure, status: "todo", reason: reasonIn(todo) }
    : { ...failure, status: "fail" };
}

const paths = new WeakMap<Test, string>();

function follow(results: Results, test: Test, isPrinted: () => boolean): void {
  const site = new Error();
  const name = paths.get(test) ?? test.name;
  test.on("test", (child: Test) => paths.set(child, name + PATH_SEPARATOR + child.name));
  test.once("prerun", () => {
    if (!isPrinted()) return;
    const reason = reasonIn(test._skip);
    const number = results.count + 1;
    if (test._skip) sendLeaf({ number, status: "skip", description: name, reason, notes: [] });
    else sendRecord("running", oneLine(name));
  });
  test.on("result", (result: Assertion | string) => {
    if (!isPrinted()) return;
    if (typeof result === "string") return sendRecord("remark", result);
    sendLeaf({
      number: results.count + 1,
      description: result.name
        ? name + PATH_SEPARATOR + String(result.name).replace(/\s+/g, " ")
        : name,
      ...resultOf(result, () => placesIn(site)),
    });
  });
}

/** Hooks the copy of tape that a file will load. A tape that is laid out otherwise is left alone. */
export function prepareTape(file: string): void {
  let results: { prototype: Results };
  let defaultStream: NodeJS.Module | undefined;
  try {
    const require = Module.createRequire(fs.realpathSync(file));
    const library = path.join(path.dirname(require.resolve("tape")), "lib");
    results = require(path.join(library, "results.js"));
    require(path.join(library, "default_stream.js"));
    defaultStream = require.cache[path.join(library, "default_stream.js")];
  } catch {
    return;
  }
  const { createStream, _watch: watch } = results.prototype;
  if (!defaultStream || !createStream || !watch) return;
  let newest: Results | undefined;
  let printed: Results | undefined;
  results.prototype.createStream = function (options) {
    newest = this;
    return createStream.call(this, options);
  };
  results.prototype._watch = function (test) {
    follow(this, test, () => this === printed);
    watch.call(this, test);
  };
  // tape asks for this right after it has made the stream that is to be printed. Harnesses that a
  // test makes for itself, and streams that go to a reporter of the user's, never get here.
  defaultStream.exports = (): Writable => {
    printed = newest;
    sendStart("tape");
    return new Writable({
      write(text, _encoding, done) {
        sendTap(String(text));
        done();
      },
    });
  };
}
