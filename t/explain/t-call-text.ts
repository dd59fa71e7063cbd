// Reading a call back from its source.
import fc from "fast-check";
import { check_eq, check_int, TEST, test_done } from "tapcheck";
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

const callIn = (source, column, chain = false, file = "a.ts") =>
  findCall(source, { file, line: 1, column }, chain);

TEST("the arguments of a call are read back as they were written", () =>
  check_property(
    500,
    [
      fc.array(expression, { minLength: 1, maxLength: 3 }),
      fc.constantFrom(", ", ",\n  // a, b)\n  "),
    ],
    (args, comma) => [callIn(`x; check(${args.join(comma)}); next(1)`, 4)?.args, args],
  ),
);

TEST("a call is quoted as it stands, from its name or its bracket and from nowhere else", () =>
  check_property(500, [expression, hostileText, fc.nat(9)], (text, junk, offset) => {
    const literal = JSON.stringify(junk).replace(/[\u2028\u2029]/g, "");
    const call = `check(${literal}, ${text})`;
    const wanted = offset >= 3 && offset <= 8 ? call : undefined;
    return [callIn(`x; ${call}; // ${literal}`, offset + 1)?.text, wanted];
  }),
);

TEST("in a damaged source, a call is quoted as it stands or not at all", () => {
  const marks = (code) => code.replace(/\/\*.*?\*\/|[\s,]/gs, "");
  let quoted = 0;
  check_property(500, [expression, hostileText, fc.nat(40)], (text, junk, cut) => {
    const source = `check(${text.slice(0, cut)}${junk}${text.slice(cut)})`;
    const found = callIn(source, 1)?.text;
    if (found) quoted++;
    return [marks(source).startsWith(marks(found ?? "")), true];
  });
  check_int(quoted, ">", 50);
});

// The frame is at the `^`.
for (const [marked, wanted, chain = false] of [
  ["t.^check<A>(a,\n  b, // c\n)", "check<A>(a, b)"],
  ["^t.check (a)", "t.check(a)"],
  ["(0, t.check)^(a)", undefined],
  ["^check?.(a  +  'b  c' /* d */ + e)", "check?.(a + 'b  c' /* d */ + e)"],
  ["^check(<p>it's (</p>, 1)", "check(<p>it's (</p>, 1)"],
  ["check.^call(null, a)", undefined],
  ["checks[0]^(a)", undefined],
  ["await chai.expect(a).to.^equal(b)", "expect(a).to.equal(b)", true],
  ["must(a).to.be.^true;", "must(a).to.be.true", true],
  ["t.assert.^ok(expect(a))", "assert.ok(expect(a))", true],
]) {
  TEST(`quoted from ${marked}`, () => {
    const found = callIn(marked.replace("^", ""), marked.indexOf("^") + 1, chain, "a.tsx");
    check_eq(found?.text, wanted);
  });
}

TEST("a line is read by itself only where that gives what its file would", () => {
  const textAt = (source, line, column) => findCall(source, { file: "a.ts", line, column });
  check_eq(textAt("let a: A;\ncheck_eq(f<A, B>(a), 1);", 2, 1).args, ["f<A, B>(a)", "1"]);
  check_eq(textAt("let a: A;\ncheck_eq(a,\n  2);", 2, 1).text, "check_eq(a, 2)");
  check_eq(textAt("this is no program\ncheck(a); check(b);", 2, 11).text, "check(b)");
});

test_done();
