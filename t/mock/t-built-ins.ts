// A patch of a built-in reaches the code under test, and not the checks.
import { check_eq, check_like, check_match, TEST, test_done } from "tapcheck";
import { spy_on, stub } from "tapcheck/mock";
import { check_inline } from "tapcheck/snapshot";
import { program, project, verdicts } from "../lib/project.ts";

/** A stub, and a value made from `n` that it would hide. */
const CASES = [
  ['Date.prototype, "getTime", () => 0', "new Date(n)"],
  ['Map.prototype, "keys", function* () {}', "new Map([[0, n]])"],
  ['Set.prototype, "keys", function* () {}', "new Set([n])"],
  ['Buffer, "compare", () => 0', "Buffer.of(n)"],
  ['URL.prototype, "toString", () => "x"', 'new URL("file:///" + n)'],
  ['JSON, "stringify", () => "x"', "new Headers({ a: n })"],
];

TEST("values that differ still fail, and are shown as they are", () => {
  const tests = CASES.flatMap(([patch, value]) =>
    ["check_eq", "check_like"].map(
      (name) =>
        `TEST("", () => { const [a, b] = [1, 2].map((n) => ({ v: ${value} })); stub(${patch}); t.${name}(a, b); });`,
    ),
  );
  const source = program(
    'import { stub } from "tapcheck/mock"; import * as t from "tapcheck";',
    ...tests,
  );
  const { stdout } = project({ "t.mjs": source }).node(["t.mjs"]);
  check_eq(verdicts(stdout).filter((line) => line.startsWith("not ok")).length, tests.length);
  check_eq(stdout.match(/ path: \.v/g)?.length, tests.length);
  check_match(stdout, "1970-01-01T00:00:00.001Z vs 1970-01-01T00:00:00.002Z");
});

TEST("the patches are back after a check, and have not seen it", () => {
  const lower = stub(Date.prototype, "getTime", () => 1);
  const upper = spy_on(Date.prototype, "getTime");
  stub(Date.prototype, "toISOString", () => "x");
  check_like({ at: new Date(5) }, { at: new Date(5) });
  check_inline(new Date(5), `Date 1970-01-01T00:00:00.005Z`);
  check_eq(upper.callCount, 0);
  check_eq(new Date(5).getTime(), 1);
  lower.restore();
  check_eq(new Date(5), new Date(5));
  check_eq(new Date(5).getTime(), 5);
  check_eq(upper.callCount, 2);
});

for (const [owner, name, use] of [
  [Array.prototype, "push", () => [].push(1)],
  [Array.prototype, "shift", () => [].shift()],
  [Reflect, "apply", () => Reflect.apply(Number, null, [])],
  [Object, "entries", () => Object.entries({})],
  [Map.prototype, "set", () => new Map().set(1, 1)],
]) {
  TEST(`a spy on ${name}, which the mocks use too, records only the test's call`, () => {
    const spied = spy_on(owner, name);
    use();
    const count = spied.callCount;
    spied.restore();
    check_eq(count, 1);
  });
}

test_done();
