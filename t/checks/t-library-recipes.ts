// as_checks with the further libraries that docs/checks.md names.
import { test_done } from "tapcheck";
import { installed, testAssertions } from "./assertion-cases.ts";

const PRELUDE = [
  'import { as_checks } from "tapcheck"; import strict from "node:assert/strict";',
  `import * as chai from ${installed("chai")}; import promised from ${installed("chai-as-promised")};`,
  `import * as vitest from ${installed("@vitest/expect")}; import * as mocks from ${installed("jest-mock")};`,
  `import supertest from ${installed("supertest")}; import fc from ${installed("fast-check")};`,
  `import * as dom from ${installed("@testing-library/dom")}; import { JSDOM } from ${installed("jsdom")};`,
  `import * as types from ${installed("expect-type")};`,
  "for (const plugin of [promised, vitest.JestExtend, vitest.JestChaiExpect, vitest.JestAsymmetricMatchers]) chai.use(plugin);",
  "const expect = as_checks(chai.expect), assert = as_checks(strict), chaiAssert = as_checks(chai.assert);",
  "const request = as_checks(supertest), expectTypeOf = as_checks(types.expectTypeOf), holds = as_checks(fc.assert);",
  "const app = (_, response) => response.end('hello'), one = () => Promise.resolve(1), no = () => Promise.reject(new RangeError('no'));",
  "const container = new JSDOM('<p>ready</p>').window.document.body, page = as_checks(dom.within(container));",
  "const waitFor = (code) => as_checks(dom.waitFor)(code, { container, interval: 1, timeout: 5000 });",
  "chai.expect.extend(chai.expect, { toBeOdd: (n) => ({ pass: n % 2 === 1, message: () => 'it is even' }) });",
].join(" ");

testAssertions(PRELUDE, {
  hold: [
    "expect({ a: [1] }).toEqual({ a: expect.arrayContaining([expect.any(Number)]) })",
    "expect.assertions(2); expect(1).toBeOdd(); expect([1]).to.be.an('array').that.includes(1)",
    "const spy = mocks.fn(); spy(1); expect(spy).toHaveBeenCalledWith(1)",
    "await expect(one()).resolves.not.toBe(2)",
    "await expect(async () => { await sleep(1); assert.fail(); }).rejects.toThrow()",
    "await expect(Promise.resolve(false)).to.eventually.be.false",
    "await expect(no()).to.be.rejectedWith(RangeError).and.eventually.have.property('message')",
    "check_eq(await expect(one()).to.be.fulfilled, 1)",
    "await new Promise((done) => expect(one()).to.eventually.equal(1).notify(done))",
    "await chaiAssert.eventually.isFalse(Promise.resolve(false)); await chaiAssert.isRejected(no())",
    "let n = 0; await waitFor(() => expect(Promise.resolve(++n)).to.eventually.be.a('number').and.equal(2))",
    "await request(app).get('/').set('Accept', 'text/plain').use(() => {}).expect(200, 'hello')",
    "check_str((await request.agent(app).post('/').send({ a: 1 })).text, 'hello')",
    "return request(app).get('/').expect(200)",
    "let n = 0; await waitFor(() => expect(++n).toBe(3))",
    "page.getByText('ready')",
    "check(page.getAllByText('ready')[0] === container.firstChild && (await page.findByText('ready')) === container.firstChild)",
    "expectTypeOf({ a: 1 }).toHaveProperty('a').not.toBeString()",
    "holds(fc.property(fc.nat(), (n) => { assert.ok(n >= 0); }))",
  ],
  noCheck: ["expect(1).toBe", "await expect(one()).to.eventually.be", "expectTypeOf(1)"],
  fail: [
    ["expect({ a: 1, b: 2 }).toEqual({ a: expect.any(Number), b: 3 })", "path: .b: 2 vs 3"],
    ["expect({ a: 1, b: 2 }).toMatchObject({ b: 3 })", "path: .b: 2 vs 3"],
    ["expect('a').toBe('b')", 'left: "a"\n#   right: "b"\nnot ok'],
    ["expect(1, 'mine').toBe(2)", "message: mine: expected 1"],
    ["expect(2).toBeOdd()", "it is even"],
    ["expect(mocks.fn()).toHaveBeenCalled()", "to be called at least once"],
    ["await expect(one()).resolves.toBe(2)", "left: 1\n#   right: 2"],
    ["check(1); expect(one()).resolves", "no matcher", "expect(one()).resolves"],
    ["expect.fail('here')", "message: here", "expect.fail('here')"],
    ["await expect(one()).to.eventually.be.a('string').and.equal('1')", "to be a string"],
    ["await expect(one()).to.be.rejected", "but it was fulfilled"],
    ["await chaiAssert.becomes(one(), 2)", "left: 1", null],
    ["await request(app).get('/').expect(404)", 'expected 404 "Not Found", got 200'],
    ["check(1); request(app).get('/').expect(200)", "never awaited", null],
    ["page.getByText('gone')", "Unable to find an element", null],
    ["holds(fc.property(fc.nat(), (n) => { assert.ok(n < 7); }))", "Counterexample: [7]"],
  ],
});

test_done();
