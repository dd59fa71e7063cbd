// Follows tape from the inside: its own TAP, and beside it a record for each assertion.
import { Writable } from "node:stream";
import type { Group } from "../../../protocol/events.ts";
import type { Failure } from "../../../protocol/failure.ts";
import {
  type Results,
  type TapeTest,
  TEST_START,
  watchTape,
} from "../../../system/internals/tape.ts";
import { loadPart } from "../../../system/parts.ts";
import { oneLine } from "../../../system/text.ts";
import { pathName, records, send, sendLeaf } from "./channel.ts";
import { errorDetails, failureAt, placesIn } from "./failure.ts";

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

const parents = new WeakMap<TapeTest, Group[]>();
let testsSoFar = 0;
let printed: Results | undefined;

function describeFailure({ name, operator = "", actual, expected }: Assertion): Failure {
  const { compareSides, printSides, printValue } = loadPart("explain");
  if (operator === "error")
    return { message: printValue(actual), operator, details: errorDetails(actual) };
  const message = String(name ?? `t.${operator} failed`);
  const sides = EQUALITY.test(operator) ? compareSides : printSides;
  const compared = sides === compareSides || actual !== undefined || expected !== undefined;
  return { message, operator, details: compared ? sides(actual, expected) : [] };
}

function follow(test: TapeTest, results: Results): void {
  const site = new Error();
  const above = parents.get(test) ?? [];
  const groups: Group[] = [...above, [++testsSoFar, test.name]];
  const path = pathName(groups);
  test.on("test", (child: TapeTest) => parents.set(child, groups));
  test.once("prerun", () => {
    if (results !== printed) return;
    const leaf = { number: results.count + 1, description: path, groups: above };
    if (test._skip) sendLeaf({ ...leaf, status: "skip", reason: test._skip });
    else send(records("running", oneLine(path)));
  });
  test.on("result", (result: Assertion | string) => {
    if (results !== printed) return;
    if (typeof result === "string") return send(records("remark", result));
    const { ok, name, skip, todo, error } = result;
    const description = name ? pathName([...groups, [0, String(name).replace(/\s+/g, " ")]]) : path;
    const leaf = { number: results.count + 1, description, groups };
    if (ok) return sendLeaf({ ...leaf, status: skip ? "skip" : "pass", reason: skip });
    const own = placesIn(error, TEST_START);
    const places = own.length > 0 ? own : placesIn(site).slice(0, 1);
    const failure = failureAt(places, () => describeFailure(result));
    sendLeaf({ ...leaf, status: todo && !skip ? "todo" : "fail", reason: todo, failure });
  });
}

/** To be called before the test file is loaded. */
export function prepareTape(file: string): void {
  const found = watchTape(file, follow, (results) => {
    printed = results;
    return new Writable({
      write(text, _encoding, done) {
        send(String(text));
        done();
      },
    });
  });
  if (!found) console.error("#@ notice found no tape 4 or 5, so this file is read as plain TAP");
}
