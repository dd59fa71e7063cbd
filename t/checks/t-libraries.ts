// as_checks, with node:assert, chai and the expect package.
import { check, check_eq, check_match, TEST, test_done } from "tapcheck";
import { check_transcript, runProgram, verdicts } from "../lib/project.ts";
import { installed, testAssertions } from "./assertion-cases.ts";

const WAIT_FOR =
  "const waitFor = as_checks(async (code) => { try { return await code(); } catch { await null; return await code(); } });";

const PRELUDE = [
  'import { as_checks } from "tapcheck"; import strict from "node:assert/strict";',
  `import * as chaiModule from ${installed("chai")};`,
  `import { expect as jest } from ${installed("expect")};`,
  "const assert = as_checks(strict), expect = as_checks(jest), chai = as_checks(chaiModule);",
  "const should = as_checks(chaiModule.expect), own = as_checks(Object.freeze({ even: (n) => n % 2 === 0 }));",
  "const fail = () => { throw new RangeError('no'); }; class Point { x = 1; y; }",
  "const that = as_checks((a) => ({ is: (b) => a === b, becomes: async (b) => a === b }));",
  `import * as mocks from ${installed("jest-mock")};`,
  "const odd = (n) => n % 2 === 1, want = as_checks((a) => ({ toBe: (b) => a === b, __flags: {} }));",
  "const named = as_checks({ odd, use: odd, config: odd, _odd: odd, Odd: odd, call: odd, catch: odd, isOk: odd, extend() {}, anything: () => ({}) });",
  "const retry = as_checks((code) => { try { return code(); } catch { return code(); } });",
  WAIT_FOR,
  "class Call { #wanted; constructor(n) { this.#wanted = n; } status(n) { return new Call(n); } then(done, failed) { sent++; this.#wanted === 200 ? done('body') : failed(new Error('wrong status')); } }",
  "let sent = 0; const api = as_checks(() => ({ get: () => new Call(200) }));",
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
  "const spy = mocks.fn(); spy(1); expect(spy).toHaveBeenCalledWith(expect.any(Number))",
  "expect.assertions(1); assert.ok(1); should(1).to.exist; expect(1).toBe(1)",
  "let n = 0; retry(() => should(++n).to.equal(2))",
  "let n = 0; await waitFor(() => assert.equal(++n, 2))",
  "let n = 0; await waitFor(async () => { await sleep(1); await expect(sleep(1).then(() => ++n)).resolves.toBe(2); })",
  "let n = 0; await waitFor(() => api().get().status(199 + ++n))",
  "expect(() => expect(1).toBe(2)).toThrow()",
  "await assert.rejects(async () => { await sleep(1); assert.fail(); })",
  "check_eq(await api().get().status(404).status(200), 'body')",
  "const before = sent, call = api().get(); await sleep(1); check_eq(sent, before); await call",
  "return api().get().status(200)",
  "as_checks(assert).ok(1)",
  "const real = Map; delete globalThis.Map; try { expect(1).toEqual(1) } finally { globalThis.Map = real }",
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
  "chai.config.includeStack = false; chai.util.type(1)",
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
  ["check(1); test_when_finished(() => { expect(null) })", "no matcher was called", "expect(null)"],
  ["test_when_finished(() => check(1)); expect(null)", "no matcher was called", "expect(null)"],
  ["check(1); should(1).to.be.a", "no matcher was called", "should(1).to.be.a"],
  ["should(1).to.exist; should(false)", "no matcher was called", "should(false)"],
  ["expect(fail).not.toThrow()", /Error message: "no"\n# +at: t.mjs:2\nnot ok/],
  ["expect(fail).toThrow('yes')", /Received message: +"no"\n# +at: t.mjs:2\nnot ok/],
  ["expect(fail).toHaveBeenCalled()", "compare its calls or callCount"],
  ["that(1).is(2)", "it returned false"],
  ["await that(1).becomes(2)", "it returned false"],
  ["should(1).to.be.NaN", "expected 1 to be NaN"],
  ["should(1).to.be.a('number').and.equal", "no matcher was called"],
  ["want(1).toBe(2)", "it returned false"],
  ...["odd", "use", "config", "_odd", "Odd", "call", "catch", "isOk"].map((name) => [
    `check(1); named.${name}(2)`,
    "it returned false",
    null,
  ]),
  ["as_checks((a) => (b) => a === b)(1)(2)", "it returned false", null],
  ["expect.assertions(1); assert.ok(1); own.even(2)", "the test made 0", "assertions(1)"],
  ["expect(mocks.fn()).toHaveBeenCalledTimes(1)", "Received number of calls: 0"],
  ["check(1); as_checks((a) => jest(a))(1)", "no matcher", null],
  ["await waitFor(() => expect(1).toBe(2))", "left: 1\n#   right: 2\n", "expect(1).toBe(2)"],
  ["await waitFor(() => { own.even(1); })", "it returned false", "even(1)"],
  [
    "retry(() => { setTimeout(() => { try { assert.ok(0) } catch {} }); }); await sleep(20)",
    "value: 0",
    "assert.ok(0)",
  ],
  ["await api().get().status(404)", "threw: Error: wrong status"],
  ["await api().get().status(404).catch(() => {})", "threw: Error: wrong status"],
  ["api().get().status(200)", "never awaited", null],
  ["const call = api().get(); call.status(404); await call.status(200)", "never awaited", null],
  ["own.even(1)", "it returned false", "even(1)"],
  ["assert.throws(fail, () => assert.equal(1, 2))", "left: 1", "assert.equal(1, 2)"],
];

/** Runs a program with node:assert, and with `expect` if it uses that, which is slow to load. */
function run(...source) {
  const prelude = [
    'import { as_checks } from "tapcheck"; import strict from "node:assert/strict";',
    "const assert = as_checks(strict);",
    WAIT_FOR,
    source.join().includes("expect(")
      ? `import { expect as jest } from ${installed("expect")}; const expect = as_checks(jest);`
      : "",
  ];
  return runProgram(prelude.join(" "), ...source);
}

testAssertions(PRELUDE, { hold: HOLD, noCheck: NO_CHECK, fail: FAIL });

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

TEST("only a failure that was caught gets the hint, once", () => {
  const { stdout } = run(
    'TEST("caught", () => { for (const n of [1, 2]) try { assert.equal(n, 3); } catch {} });',
    'TEST("thrown", () => assert.equal(1, 3));',
  );
  check_match(stdout, /hint: .* even if its error is caught.*as_checks\(waitFor\)\nnot ok 1/);
  check_eq(stdout.match(/hint:/g).length, 1);
});

TEST("an async assertion that a wrapped call leaves unheeded still fails", () => {
  const { stdout } = run(
    'await TEST("a", () => waitFor(async () => { expect(sleep(0)).resolves.toBe(1); await sleep(50); }));',
  );
  check_match(stdout, /^not ok 1 - a$/m);
});

TEST("outside a test, an assertion that holds is silent, and any other fails the file", () => {
  const { stdout } = run(
    "expect(1).toBe(1); let n = 0; await waitFor(() => assert.equal(++n, 2));",
    'TEST("a", () => check(true));',
    "try { assert.equal(1, 2); } catch {}",
    "expect(1);",
  );
  check_match(
    stdout,
    /^ok 1 - a\n# BUG: check outside of test at t.mjs:5\n.*t.mjs:6\n.*no matcher/s,
  );
  check_match(stdout, /^not ok 2/m);
});

TEST("what is no library is refused", () => {
  const { stdout, status } = run("as_checks(undefined);");
  check_match(stdout, "BUG: as_checks needs a function or an object at t.mjs:3");
  check(status === 1);
});

test_done();
