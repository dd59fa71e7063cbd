// as_checks, with node:assert, chai and the expect package.
import { check, check_eq, check_match, TEST, test_done } from "tapcheck";
import { check_transcript, program, project, verdicts } from "../lib/project.ts";

const PRELUDE = [
  'import { as_checks } from "tapcheck"; import strict from "node:assert/strict";',
  `import * as chaiModule from ${JSON.stringify(import.meta.resolve("chai"))};`,
  `import { expect as jest } from ${JSON.stringify(import.meta.resolve("expect"))};`,
  "const assert = as_checks(strict), expect = as_checks(jest), chai = as_checks(chaiModule);",
  "const should = as_checks(chaiModule.expect), own = as_checks(Object.freeze({ even: (n) => n % 2 === 0 }));",
  "const fail = () => { throw new RangeError('no'); }; class Point { x = 1; y; }",
  "const that = as_checks((a) => ({ is: (b) => a === b, becomes: async (b) => a === b }));",
  "expect.extend({ toBeOdd: (n) => ({ pass: n % 2 === 1, message: () => 'it is even' }) });",
].join(" ");

const HOLD = [
  "assert(1)",
  "assert.strict.deepEqual([1], [1])",
  "assert.equal.call(null, 1, 1)",
  "(({ ok }) => ok(1))(assert)",
  "assert.throws(fail, RangeError)",
  "assert.throws(() => strict.fail(), assert.AssertionError)",
  "await assert.rejects(async () => fail())",
  "chai.assert.isTrue(true)",
  "chai.assert.throws(fail)",
  "check(chai.assert.throws(fail) instanceof RangeError)",
  "chai.assert.throws(() => { throw { code: 1 }; })",
  "const box = { n: 0 }; chai.assert.increases(() => box.n++, box, 'n')",
  "const kept = expect(1); await null; kept.toBe(1)",
  "check(1); expect(1).toBe(1); should(1).to.equal(1)",
  "chai.expect(null).to.be.null",
  "should(1).to.exist",
  "should([1]).to.be.an('array').that.has.lengthOf(1).and.is.not.empty",
  "should({ a: 1 }).to.include.all.keys('a')",
  "expect(1).not.toBe(2)",
  "expect(1).toBeOdd()",
  "expect({ a: [1] }).toEqual({ a: expect.not.arrayContaining([expect.any(String)]) })",
  "await expect(Promise.resolve(false)).resolves.toBe(false)",
  "await expect(Promise.reject(new Error('a'))).rejects.not.toThrow('b')",
  "expect.assertions(1); expect(1).toBe(1)",
  "own.even(2)",
  "should(NaN).to.be.NaN",
  "should(fail).to.Throw(RangeError)",
  "should([1]).to.be.an('array').with.length.above(0)",
  "should({ a: 1 }).to.have.a.property('a')",
  "that(1).is(1)",
];

const NO_CHECK = [
  "expect(1)",
  "expect(1).not.toBe",
  "expect(Promise.resolve()).resolves",
  "expect.any(Number); expect.extend({})",
  "should(1)",
  "should(1).to.not.be",
  "should(1).to.equal",
  "should({}).hasOwnProperty('a')",
  "should([]).to.have.length",
  "chai.use(() => {})",
  "new assert.AssertionError({})",
];

/** Each is quoted whole, unless a third item says how. */
const FAIL = [
  ["assert(1 > 2)", /failed at t.mjs:\d+\nnot ok/],
  ["assert.ok(0, 'mine')", "# message: mine\n#   value: 0\n"],
  [
    "assert.deepEqual({ a: [1] }, { a: [2] }, 'mine')",
    /message: mine\n# +left.*\n.*\n# +path: .a\[0\]: 1 vs 2\n/,
  ],
  ["assert.equal({}, {})", "not one and the same"],
  ["assert.notEqual(1, 1)", "left: 1\n#   right: 1\nnot ok"],
  ["assert.throws(() => {})", "message: Missing expected exception"],
  ["await assert.rejects(async () => {})", "Missing expected rejection"],
  ["chai.assert.deepEqual([1], [2])", "#   -   1,\n#   +   2,\n", "assert.deepEqual([1], [2])"],
  ["should(1).to.be.true", "message: expected 1 to be true\nnot ok"],
  ["should(1).to.be.tru", "Invalid Chai property"],
  ["should(1).to.be.above(2)", "to be above 2\nnot ok"],
  ["should([1]).to.be.an('array').that.deep.equals([2])", "path: [0]: 1 vs 2"],
  ["expect('a\\nb').toBe('a\\nc')", "#   - b\n#   + c\n"],
  ["expect([1, new Point(), 3]).toEqual([expect.any(Number), { x: 1 }, 4])", "path: [2]: 3 vs 4"],
  ["expect({ a: '1' }).toEqual({ a: expect.any(Number) })", 'path: .a: "1" vs Any<Number>'],
  ["expect(new Point()).toStrictEqual({ x: 1, y: undefined })", "Point vs Object"],
  ["expect(1).not.toBe(1)", "left: 1\n#   right: 1\nnot ok"],
  ["expect([1]).toContain(2)", "message: Expected value: 2\n#          Received array: [1]\n"],
  ["expect(2).toBeOdd()", "message: it is even"],
  ["await expect(Promise.resolve(1)).resolves.toBe(2)", "left: 1\n#   right: 2\n"],
  ["await expect(Promise.resolve(1)).rejects.toThrow()", "resolved instead of rejected"],
  ["expect.hasAssertions(); check(1)", "the test made 0", "hasAssertions()"],
  ["check(1); expect(null).toBeNull", "no matcher was called", "expect(null).toBeNull"],
  ["check(1); should(1).to.be.a", "no matcher was called", "should(1).to.be.a"],
  ["should(1).to.exist; should(false)", "no matcher was called", "should(false)"],
  ["expect(fail).not.toThrow()", /Error message: "no"\n# +at: t.mjs:2\nnot ok/],
  ["expect(fail).toThrow('yes')", /Received message: +"no"\n# +at: t.mjs:2\nnot ok/],
  ["expect(fail).toHaveBeenCalled()", "compare its calls or callCount"],
  ["that(1).is(2)", "it returned false"],
  ["await that(1).becomes(2)", "it returned false"],
  ["should(1).to.be.NaN", "expected 1 to be NaN"],
  ["should(1).to.be.a('number').and.equal", "no matcher was called"],
  ["own.even(1)", "it returned false", "even(1)"],
  ["assert.throws(fail, () => assert.equal(1, 2))", "left: 1", "assert.equal(1, 2)"],
];

const run = (...source) => project({ "t.mjs": program(PRELUDE, ...source) }).node(["t.mjs"]);
const bodies = [...HOLD, ...NO_CHECK, ...FAIL.map(([body]) => body)];
const blocks = new Map();

TEST("one program makes all the assertions, and swallows what they throw", () => {
  const { stdout } = run(
    ...bodies.map((body) => `await TEST("", async () => { try { ${body} } catch {} });`),
  );
  const found = stdout.split(/(?<=^(?:not )?ok \d+\n)/m);
  for (const [index, body] of bodies.entries()) blocks.set(body, found[index]);
  check_eq(found.at(-1), `1..${bodies.length}\n`);
});

for (const body of HOLD) TEST(`${body} counts`, () => check_match(blocks.get(body), /^ok \d+\n$/));

for (const body of NO_CHECK)
  TEST(`${body} is no check`, () => check_match(blocks.get(body), "test has no checks"));

for (const [body, message, text = body.replace(/^await /, "")] of FAIL) {
  TEST(`${body} fails`, () => {
    const block = blocks.get(body);
    check_match(block, `# check "${text}" failed at t.mjs:${bodies.indexOf(body) + 3}\n`);
    check_match(block, message);
    check_match(block, /^not ok/m);
    check_eq(block.match(/failed at/g).length, 1);
  });
}

TEST("a failure ends the test's body, and is reported once", () => {
  check_transcript(
    run('TEST("a", () => { expect(', "1,", ').toBe(2); test_msg("not reached"); });'),
    1,
    '# check "expect(1).toBe(2)" failed at t.mjs:5',
    "#    left: 1",
    "#   right: 2",
    "not ok 1 - a",
    "1..1",
  );
});

TEST("a failure is reported once from a block, a callback and a clean-up too", () => {
  for (const source of [
    'if (TEST_RUN("a")) assert.equal(1, 2);',
    'TEST("a", () => new Promise(() => setTimeout(() => assert.equal(1, 2))));',
    'TEST("a", async () => { expect(Promise.resolve(1)).resolves.toBe(2); await sleep(200); });',
    'TEST("a", () => { check(1); test_when_finished(() => assert.equal(1, 2)); });',
  ]) {
    const { stdout, status } = run(source);
    check_eq([source, stdout.match(/left: 1/g), status], [source, ["left: 1"], 1]);
  }
});

TEST("an async assertion must be awaited, whether it would hold or not", () => {
  const { stdout } = run(
    'TEST("a", () => { check(1); expect(Promise.resolve(1)).resolves.toBe(1); });',
    'await TEST("b", async () => { check(1); assert.rejects(sleep(300)); });',
  );
  check_match(stdout, /not awaited at t.mjs:3\n.*not awaited at t.mjs:4\n/s);
  check_eq(verdicts(stdout), ["not ok 1 - a", "not ok 2 - b", "1..2"]);
});

TEST("assertions work in TEST_TODO and in a custom check", () => {
  check_transcript(
    run(
      'TEST("a", () => TEST_TODO(() => assert.equal(1, 2)));',
      "const check_two = define_check((n) => assert.equal(n, 2));",
      'TEST("b", () => check_two(2) && check_two(1));',
    ),
    1,
    "not ok 1 - a # TODO",
    '# check "check_two(1)" failed at t.mjs:5',
    "#   where: assert.equal(n, 2)",
    "#    left: 1",
    "#   right: 2",
    "not ok 2 - b",
    "1..2",
  );
});

TEST("what is no library is refused", () => {
  const { stdout, status } = run("as_checks(undefined);");
  check_match(stdout, "BUG: as_checks needs a function or an object at t.mjs:3");
  check(status === 1);
});

test_done();
