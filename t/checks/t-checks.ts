// When each check holds, and what it says when it does not.
import { check_eq, check_int, check_match, TEST, test_done } from "tapcheck";
import { runProgram } from "../lib/project.ts";

const PRELUDE = `import assert from "node:assert";
import { check_defined, check_instance } from "tapcheck";
class Point { x = 1; }
class Oops extends Error {}
function Legacy() {}
const fail = (error) => () => { throw error; };
const cycle = (n) => { const o = { self: null, n }; o.self = o; return o; };
const deep = (n) => ({ a: { b: { c: { d: { e: { f: { g: { h: n } } } } } } } });
const many = (n) => Array.from({ length: 1e5 }, (_, i) => ({ id: i === 7e4 ? n : i }));
const text = (word) => Array.from({ length: 3e5 }, (_, i) => (i === 2e5 ? word : i)).join("\\n");
const even = define_check((n) => n % 2 === 0);`;

const HOLD = [
  'check_int(1n, "==", 1)',
  'check_int(-0, "===", 0)',
  'check_int(2n ** 70n, ">", 1)',
  'check_int(1, "!==", 2n)',
  'check_int(1, "<=", 1)',
  'check_int(1, ">=", 1)',
  'check_uint(0, "<", 1)',
  'check_char("😀", ">", "\\uffff")',
  "check_str(null, null)",
  "check_str(undefined, undefined)",
  "check_pointer_eq(NaN, NaN)",
  "check_eq(cycle(1), cycle(1))",
  'check_eq([new URL("x:a")], [new URL("x:a")])',
  "check_eq(new Set([{}, 1]), new Set([1, {}]))",
  "check_eq(new Map([[{}, {}]]), new Map([[{}, {}]]))",
  "check_near(0.1 + 0.2, 0.3)",
  "check_near(1, 1.5, 0.5)",
  "check_near(Infinity, Infinity)",
  "check_near(1e20, 1e20 + 1e5)",
  'check_match("a.c", ".")',
  'check_match("ab", Object.assign(/a/g, { lastIndex: 1 }))',
  "check_throws(fail(undefined))",
  "check_throws(fail(new Oops()), Error)",
  "check_throws(fail(new Legacy()), Legacy)",
  'check_throws(fail(new Error("abc")), /^abc$/)',
  'check_throws(fail(new Oops("abc")), /^Error: a/)',
  'check_throws(fail("abc"), "b")',
  "check_throws(fail({ code: 1 }), (e) => e.code === 1)",
  "check_rejects(Promise.reject(new Oops()), Oops)",
  "check_rejects(async () => { throw 1; })",
  "check_defined(0)",
  'check_defined("")',
  "check_defined(Legacy)",
  "check_instance(new Oops(), Error)",
  "check_instance(Promise.resolve(), Promise)",
  "check_instance(1, { [Symbol.hasInstance]: (n) => n === 1 })",
  "even(2)",
  "define_check(async () => { check(1); })()",
  'test_assert("x:1", "t", true)',
];

const FAIL = [
  ['check_int(1, "<", 1)', "left: 1"],
  ['check_int(1, ">", 1)', "right: 1"],
  ['check_int(1n, "!=", 1)', "left: 1\n"],
  ['check_int(NaN, "!=", 1)', "left is not an integer"],
  ['check_int(1, "==", "1")', "right is a string, not an integer"],
  ['check_int(Promise.resolve(1), "==", 1)', "await it"],
  ['check_uint(-1, "<", 0)', "left is negative"],
  ['check_char("ab", "==", "ab")', "not a string of one code point"],
  ['check_char("\'", "==", "\\\\")', "left: '\\''\n#   right: '\\\\'"],
  ["check_eq(undefined)", "check_eq needs two values"],
  ["check_str(undefined)", "check_str needs two values"],
  ["check_pointer_eq()", "check_pointer_eq needs two values"],
  ['check(1 > 2, "a message")', 'check "1 > 2" failed'],
  ["check_str(null, undefined)", "left: null\n#   right: undefined"],
  ["check_str(1, 1)", "left is a number, not a string"],
  [
    'check_str("\\x07\\b\\t\\v\\f\\r\\0\\x1b\\x7f", "")',
    'left: "\\a\\b\\t\\v\\f\\r\\000\\033\\177"',
  ],
  ['check_str("a b", "a\\u00a0b")', '" b" vs "\\u00a0b"'],
  ['check_str("a\\r\\nb", "a\\nb")', "#   - a\\r\n#   + a\n"],
  [
    'check_str("x".repeat(1e7) + "a", "x".repeat(1e7) + "b")',
    'xa" (truncated: 10000001 characters)',
  ],
  [
    'check_str(text("old"), text("new"))',
    "#     ... line 199998\n#     199997\n#     199998\n#     199999\n#   - old\n#   + new\n",
  ],
  ["check_pointer_eq(0, -0)", "right: -0"],
  ['check_eq(1, "1")', 'right: "1"'],
  ["check_eq(1n, 1)", "left: 1n"],
  ["check_eq(deep(1), deep(2))", "path: .a.b.c.d.e.f.g.h: 1 vs 2"],
  ["check_eq(cycle(1), cycle(2))", "path: .n: 1 vs 2"],
  ["check_eq({ a: undefined }, {})", "path: .a: undefined vs (missing)"],
  ["check_eq([1], [1, 2])", "path: [1]: (missing) vs 2"],
  ['check_eq(new Map([["k", [1]]]), new Map([["k", [2]]]))', 'path: .get("k")[0]: 1 vs 2'],
  ["check_eq(new Set([1, 2]), new Set([1, 3]))", "path: .has(2): true vs false"],
  ['check_eq({ u: new URL("x:a") }, { u: new URL("x:b") })', 'path: .u: URL "x:a" vs URL "x:b"'],
  ['check_eq(new Set([new URL("x:a")]), new Set([new URL("x:b")]))', "path: .has("],
  ['check_eq(new URLSearchParams("a=1"), new URLSearchParams("a=2"))', "'a' => '2'"],
  ['check_eq(new Headers({ a: "1" }), new Headers({ a: "2" }))', "'2'"],
  [
    'check_eq(Array(2).fill([new URLSearchParams("a")]), [[new URLSearchParams("a")], [new URLSearchParams("b")]])',
    "path: [1][0]",
  ],
  [
    "check_eq(new Set([1]).values(), new Set([2]).values())",
    "this Set Iterator is equal only to itself",
  ],
  ['check_eq([new Response("a")], [new Response("b")])', "this Response is equal only to itself"],
  ["check_eq([Promise.resolve(1)], [1])", /left: \[ Promise \{ 1 \} \]\n(?!.*(Symbol|kResource))/s],
  ["check([1, 2].length, 3)", "check_eq compares two"],
  ["check_eq(new Date(0), new Date(1))", "right: 1970-01-01T00:00:00.001Z"],
  ['check_eq(new Error("a"), new Error("b"))', 'path: .message: "a" vs "b"'],
  ["check_eq([new Point()], [{ x: 1 }])", "the prototypes differ: Point vs Object"],
  ["check_eq(Promise.resolve(1), Promise.resolve(2))", "await it"],
  ['check_eq({ get a() { throw new Error("no"); } }, { a: 1 })', "comparing threw [Error: no]"],
  ["check_eq(many(1), many(2))", "path: [70000].id: 1 vs 2"],
  ["check_eq({ b: Buffer.alloc(99) }, { b: Buffer.alloc(99).fill(1, 40) })", "offset: 0x28 (40)"],
  ["check_near(NaN, NaN, Infinity)", "not two numbers"],
  ["check_near(Infinity, 1)", "near only itself"],
  ["check_near(1, 1, -1)", "0 or more"],
  ['check_match(undefined, "undefined")', "not a string"],
  ['check_match("1", 1)', "a RegExp or a string"],
  ["check_throws(fail(new Error()), Oops)", "wanted: an instance of Oops"],
  ["check_throws(fail(1), Point)", "an instance of Point"],
  ['check_throws(fail(new Error("a")), "Error")', 'a message with "Error"'],
  ["check_throws(fail(1), async () => true)", "the predicate"],
  ["check_throws(fail(null), (e) => e.x)", "matching threw"],
  ["check_throws(fail(1), {})", "the expected error is"],
  ["check_rejects(Promise.resolve(5))", "resolved with 5"],
  ["check_rejects(5)", "pass a promise"],
  ["check_rejects(fail(1))", "before it returned a promise"],
  ["check_defined([][0])", /"check_defined\(\[\]\[0\]\)" failed.*\n# +value: undefined\n/],
  ["check_defined(null)", "value: null"],
  ["check_defined(Promise.resolve())", "await it"],
  ["check_instance(new Error(), Oops)", "an instance of Error, not of Oops"],
  ["check_instance(undefined, Oops)", "it is undefined, not an instance of Oops"],
  ['check_instance("a", String)', "it is a string"],
  ["check_instance(Object.create(null), Object)", "an instance of no class"],
  ["check_instance(Promise.resolve(new Point()), Point)", "await it"],
  ["check_instance(new Point(), class Point {})", "another class of that name"],
  ['check_instance(new Point(), "Point")', "the second argument is a class"],
  ['check_eq(...["\\ufffd", "a"])', /^(?!.*UTF-8)/s],
  ['check_str("\ufffd", "a")', /^(?!.*UTF-8)/s],
  ["even(1 + 2)", 'check "even(1 + 2)" failed'],
  ["define_check(() => {})()", "returns a boolean or makes checks"],
  ['define_check(() => { test_msg("why"); return false; })()', /failed at .*\n# why\n/],
  ["define_check(fail(7))()", "threw: 7"],
  ['test_assert("x.c:9", "it", false)', 'check "it" failed at x.c:9\n'],
  ['assert.strictEqual(1, 2, "mine")', "message: mine\n#    left: 1\n#   right: 2"],
  ["assert(1 > 2)", 'assertion "assert(1 > 2)" failed at'],
  [
    'fail(Object.assign(new Error("expected"), { name: "AssertionError", showDiff: true, actual: [1], expected: [2] }))()',
    "path: [0]: 1 vs 2",
  ],
  ['fail(new AggregateError([new Oops("a")], "all"))()', "error: Oops: a"],
  ['fail(Object.assign(new Error("a"), { code: "E1" }))()', "Error [E1]: a"],
];

const calls = [...HOLD, ...FAIL.map(([call]) => call)];
let blocks = [];

TEST("one program makes all the checks", () => {
  const run = runProgram(
    PRELUDE,
    ...calls.map((call) => `await TEST("", async () => test_msg("= %s", await ${call}));`),
  );
  blocks = run.stdout.split(/(?<=^(?:not )?ok \d+\n)/m);
  check_eq(blocks.at(-1), `1..${calls.length}\n`);
});

for (const [index, call] of HOLD.entries())
  TEST(`${call} holds`, () => check_eq(blocks[index], `# = true\nok ${index + 1}\n`));

for (const [index, [call, message]] of FAIL.entries()) {
  TEST(`${call} fails`, () => {
    const block = blocks[HOLD.length + index];
    check_match(block, /^(assert|fail)/.test(call) ? /^not ok/m : "# = false\nnot ok");
    check_match(block, message);
    check_int(block.length, "<", 3000);
  });
}

test_done();
