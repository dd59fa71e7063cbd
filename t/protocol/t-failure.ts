// A failure as data: its text, its fields, and what the checks put into it.
import { check_eq, check_like, check_str, TEST, test_done } from "tapcheck";
import { decodeFailure, detail, failureFields, failureText } from "../../src/protocol/failure.ts";
import { program, project } from "../lib/project.ts";

TEST("callers follow a place that has its own line, or else come last", () => {
  const text = (...details) => failureText({ message: "m", details, stack: ["b:2"] });
  check_str(text(detail("at", "a:1"), detail("", "x")), "m\n     at: a:1\n   from: b:2\nx");
  check_str(text(detail("left", "1")), "m\n   left: 1\n   from: b:2");
});

TEST("only a record of the right shape is read", () => {
  check_eq(decodeFailure('{"message":"m","hints":["h"]}'), { message: "m", hints: ["h"] });
  for (const text of [
    "t.ts:1",
    "null",
    "{}",
    '{"message":"m","details":[{}]}',
    '{"message":"m","stack":"s"}',
  ])
    check_eq([text, decodeFailure(text)], [text, undefined]);
});

TEST("checks, errors, assertions and snapshots fill the record", () => {
  const source = program(
    'import assert from "node:assert"; import { as_checks } from "tapcheck"; import { check_inline } from "tapcheck/snapshot";',
    'const helper = () => check_int(1, ">", 2), fail = () => { throw new Error("no"); };',
    'TEST("", () => { helper(); });',
    'TEST("", () => check_eq([1], [2]));',
    'TEST("", () => { fail(); });',
    'TEST("", () => assert.strictEqual(1, 2));',
    'TEST("", () => as_checks(assert).notStrictEqual(1, 1));',
    'TEST("", () => check_inline(1, "2"));',
  );
  const env = { TAPCHECK_HARNESS: "details" };
  const { stdout } = project({ "t.mjs": source }).node(["t.mjs"], { env });
  const records = Array.from(stdout.matchAll(/^#@ failure (.*)/gm), ([, text]) => text);
  check_like(
    records.map((text) => failureFields(decodeFailure(text))),
    [
      {
        message: 'check "1 > 2" failed',
        operator: ">",
        actual: "1",
        expected: "2",
        stack: ["t.mjs:3", "t.mjs:4"],
      },
      {
        operator: "==",
        values: [detail("path", "[0]: 1 vs 2")],
        diff: "- left, + right\n    [\n  -   1,\n  +   2,\n    ]",
      },
      { message: "threw Error: no", values: [], stack: ["t.mjs:3", "t.mjs:6"] },
      { operator: "strictEqual", actual: "1", expected: "2", place: "t.mjs:7" },
      { operator: "notStrictEqual", actual: "1", expected: "1" },
      { operator: "check_inline", diff: "- stored, + actual\n  - 2\n  + 1" },
    ],
  );
});

test_done();
