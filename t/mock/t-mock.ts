import os, { hostname } from "node:os";
import * as frozen from "node:path";
import {
  check,
  check_eq,
  check_int,
  check_match,
  check_pointer_eq,
  check_str,
  check_throws,
  TEST,
  TEST_RUN,
  test_done,
  test_when_finished,
} from "tapcheck";
import { fake_clock, spy, spy_on, stub, stub_getter, stub_setter, stub_value } from "tapcheck/mock";
import { runFiles } from "../checks/outputs.ts";
import { program, project, runFast, runProgram, verdicts } from "../lib/project.ts";

class Counter {
  count = 0;
  add(step) {
    this.count += step;
    return this.count;
  }
  get double() {
    return this.count * 2;
  }
  set double(value) {
    this.count = value / 2;
  }
}
const counter = new Counter();
const real = { setTimeout, Date, hostname };

TEST("a spy records calls and can be told what comes next", () => {
  const half = spy((n) => n / 2);
  half.nextResult(9);
  half.nextError("no");
  check_int(half(2), "==", 9);
  check_throws(() => half(4), "no");
  check_int(half(6), "==", 3);
  check_eq(half.calls, [[2], [4], [6]]);
  check_eq(half.results, [
    ["ok", 9],
    ["error", "no"],
    ["ok", 3],
  ]);
});

TEST("spy_on calls through, and stubs stack", () => {
  const add = spy_on(counter, "add");
  check_int(counter.add(2), "==", 2);
  check_eq(add.calls, [[2]]);
  const inner = stub(counter, "add", () => 7);
  check_int(counter.add(1), "==", 7);
  inner.restore();
  check_int(counter.add(1), "==", 3);
  stub(counter, "add");
  check_eq(counter.add(1), undefined);
});

if (TEST_RUN("accessors, plain properties and named imports of Node's modules")) {
  const set = stub_setter(counter, "double");
  stub_getter(counter, "double", () => 42);
  counter.double = 8;
  check_eq([counter.double, counter.count, set.calls], [42, 3, [[8]]]);
  stub_getter(counter, "count", () => -1);
  check_int(counter.count, "==", -1);
  stub(os, "hostname", () => "stubbed");
  check_str(hostname(), "stubbed");
}

await TEST("the clock moves only when told", async () => {
  const clock = fake_clock({ now: 1000 });
  const fired = spy();
  setTimeout(() => Promise.resolve().then(() => setTimeout(fired, 500)), 500);
  await clock.tickAsync(999);
  check_eq([Date.now(), fired.called], [1999, false]);
  await clock.tickAsync(1);
  check(fired.called);
});

TEST("dates made under the fake clock equal real ones", () => {
  const then = new Date(5);
  fake_clock({ now: then, toFake: ["Date"] });
  check_eq([new Date(), new Date(5), Date.now(), Date()], [then, then, 5, String(then)]);
  check(then instanceof Date);
  check_pointer_eq(setTimeout, real.setTimeout);
});

TEST("values, variables, and half of a plain property", () => {
  const plain = { a: 1, b: 2 };
  stub_setter(plain, "a");
  stub_getter(plain, "b", () => 3);
  plain.a = plain.b = 9;
  check_eq([plain.a, plain.b], [1, 3]);
  stub_value(process.env, "ONLY_IN_A_TEST", "1");
  const { restore } = stub_value(process.env, "PATH", undefined);
  check_eq([process.env.ONLY_IN_A_TEST, process.env.PATH], ["1", undefined]);
  restore();
  check(process.env.PATH);
});

TEST("a sync test with an async clean-up", () => {
  fake_clock();
  test_when_finished(async () => {});
  check_int(Date.now(), "==", 0);
});

TEST("all of it was undone", () => {
  check_eq(Object.getOwnPropertyDescriptors(counter), {
    count: { value: 3, writable: true, enumerable: true, configurable: true },
  });
  check_pointer_eq(setTimeout, real.setTimeout);
  check_pointer_eq(Date, real.Date);
  check(!("ONLY_IN_A_TEST" in process.env));
  check_pointer_eq(hostname, real.hostname);
});

await TEST("waits for that clean-up", async () =>
  check(await new Promise((done) => setTimeout(done, 5, true))),
);

TEST("what cannot be patched says why", () => {
  check_throws(() => stub(counter, "missing"), "no such property");
  check_throws(() => stub(frozen, "join"), "read-only");
  check_throws(() => stub(Math, "random", 0.5), "stub_value");
});

const MOCK = 'import { fake_clock, stub } from "tapcheck/mock";';

TEST("mocks and overlapping tests do not mix", () => {
  const run = runProgram(
    MOCK,
    'const a = TEST("a", async () => { await sleep(20); check(Math.abs(-1) === 1); });',
    'TEST("b", () => { stub(Math, "abs"); check(1); });',
    "await a;",
    'TEST("c", async () => { fake_clock(); await 0; check(1); });',
    'TEST("d", () => check(Date.now() > 0));',
  );
  check_eq(verdicts(run.stdout), ["ok 1 - a", "not ok 2 - b", "not ok 3 - c", "ok 4 - d", "1..4"]);
  check_match(
    run.stdout,
    /mock installed while test 1 "a" is in flight at t.mjs:4\n# +hint: await/,
  );
  check_match(run.stdout, /test 3 "c" has mocks in place.*\n# +hint: await/);
});

TEST("a time-out fires under the fake clock, and undoes it, in both module formats", () => {
  const source = program(
    MOCK,
    'TEST("a", async () => { test_timeout(50); fake_clock(); await sleep(1); }).then(() =>',
    'TEST("b", async () => check(await sleep(1) === undefined)));',
  );
  const files = { "t.mts": source, "t.cts": source };
  const ran = runFiles(project(files), Object.keys(files));
  for (const file of Object.keys(files))
    check_eq(verdicts(ran[file].output), ["not ok 1 - a", "ok 2 - b", "1..2"]);
});

TEST("a mock or a clean-up that comes after its test fails the file, and changes nothing", () => {
  const late =
    'setTimeout(() => { stub(Math, "abs"); test_when_finished(() => test_msg("%d", Math.abs(-7))); })';
  const run = runProgram(MOCK, `TEST("a", () => check(${late}));`);
  check_match(
    run.stdout,
    /mock installed after test 1 "a" ended.*\n.*test_when_finished after test 1.*\n# 7\nnot ok 2/,
  );
});

TEST("waiting on a clock that nobody ticks says so", () => {
  check_match(
    runFast(MOCK, 'await TEST("a", () => fake_clock() && sleep(1));').stdout,
    /never settles.*\n.*only when it is ticked/,
  );
});

test_done();
