// Reading a call back from its source.
import fc from "fast-check";
import { TEST, test_done } from "tapcheck";
import { findCall } from "../../src/explain/call.ts";
import { check_property, hostileText } from "../lib/property.ts";

const { expression } = fc.letrec((tie) => {
  const wrap = (...forms) =>
    fc
      .tuple(fc.constantFrom(...forms), tie("expression"), tie("expression"))
      .map(([form, a, b]) => form.replace("@1", () => a).replace("@2", () => b));
  return {
    expression: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(
        "a",
        "1",
        '",)"',
        "'\\','",
        "/[,)]/g",
        "`,)`",
        "a! / 2",
        "a /* ,) */ + b",
        "a < b",
        "a > b",
        "x as Map<A, B>",
        "new Set<[A, B]>()",
      ),
      wrap(
        "f(@1, @2)",
        "[@1, @2]",
        "{ a: @1, b: @2 }",
        "`${@1},${@2})`",
        "(@1) / (@2)",
        "g<A, { b: C; d: E }>(@1)",
        "(x, y) => (@1)",
        "<T,>(x: T) => (@1)",
        "(@1) ? (@2) : 0",
      ),
    ),
  };
});

let files = 0;
const callIn = (source, column) => findCall(source, { file: `${files++}.ts`, line: 1, column });

TEST("the arguments of a call are read back as they were written", () =>
  check_property(
    1000,
    [
      fc.array(expression, { minLength: 1, maxLength: 3 }),
      fc.constantFrom(", ", ",\n  // a, b)\n  "),
    ],
    (args, comma) => [callIn(`x; check(${args.join(comma)}); next(1)`, 4)?.args, args],
  ),
);

TEST("reading a call never throws, and quotes only what is there", () =>
  check_property(
    1000,
    [expression, hostileText, fc.nat(40), fc.nat(40)],
    (text, junk, cut, column) => {
      const source = `check(${text.slice(0, cut)}${junk}${text.slice(cut)})`;
      const marks = (code) => code.replace(/\s/g, "");
      const [first = ""] = callIn(source, column + 1)?.args ?? [];
      return [/\/[/*]/.test(source) || marks(source).includes(marks(first)), true];
    },
  ),
);
test_done();
