// What the fake clock reaches, and that none of it outlives its test.
import { AsyncLocalStorage } from "node:async_hooks";
import { EventEmitter, once } from "node:events";
import { createServer } from "node:http";
import timers, { setTimeout as namedSetTimeout } from "node:timers";
import { setInterval as every, scheduler, setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import {
  check,
  check_eq,
  check_match,
  check_rejects,
  check_throws,
  TEST,
  test_done,
  test_skip,
} from "tapcheck";
import { fake_clock, spy, spy_on, stub } from "tapcheck/mock";
import { runProgram, verdicts } from "../lib/project.ts";

const MOCK = 'import { fake_clock, stub } from "tapcheck/mock";';
const RealDate = Date;
const owners = [
  Date,
  Date.prototype,
  Intl.DateTimeFormat.prototype,
  AbortSignal,
  performance,
  timers,
];
const descriptors = () =>
  owners.map((owner) => Object.entries(Object.getOwnPropertyDescriptors(owner)));
const before = descriptors();

TEST("dates", () => {
  const earlier = new Date();
  fake_clock({ now: Date.UTC(2001, 5, 15) });
  check(new Date().constructor === Date && earlier.constructor === Date);
  const format = new Intl.DateTimeFormat("en", { year: "numeric" });
  check_eq([format.format(), format.formatToParts()[0].value], ["2001", "2001"]);
  check_eq(format.format(1e10), "1970");
  check(RealDate.now() >= earlier.getTime());
});

TEST("Temporal", () => {
  if (!globalThis.Temporal) return test_skip("this Node has no Temporal");
  fake_clock({ now: 5 });
  check_eq(Temporal.Now.instant().epochMilliseconds, 5);
  check_eq(String(Temporal.Now.plainDateTimeISO("UTC")), "1970-01-01T00:00:00.005");
});

TEST("a clock, a spy and a stub stack in any order", () => {
  const clock = fake_clock({ now: 5 });
  const watched = spy_on(Date, "now");
  check_eq([Date.now(), watched.callCount], [5, 1]);
  const fixed = stub(Date, "now", () => 77);
  const set = spy_on(globalThis, "setTimeout");
  const inner = fake_clock({ now: 9 });
  check_eq(Date.now(), 9);
  clock.restore();
  check_eq([new Date().toISOString(), set.callCount], ["1970-01-01T00:00:00.009Z", 0]);
  inner.restore();
  check_eq(Date.now(), 77);
  fixed.restore();
  check(Date.now() > 1e12);
});

await TEST("every way to wait", async () => {
  const clock = fake_clock();
  const done = [];
  const signal = AbortSignal.timeout(10);
  signal.onabort = () => done.push(signal.reason.name);
  sleep(20, "sleep").then((value) => done.push(value));
  promisify(setTimeout)(30, "promisified").then((value) => done.push(value));
  scheduler.wait(40).then(() => done.push("scheduler"));
  timers.setTimeout(() => done.push("module"), 50);
  (async () => {
    for await (const value of every(60, "interval")) if (done.push(value) === 7) break;
  })();
  await clock.tickAsync(500);
  check_eq(done, [
    "TimeoutError",
    "sleep",
    "promisified",
    "scheduler",
    "module",
    "interval",
    "interval",
  ]);
  const controller = new AbortController();
  const aborted = sleep(10, 0, controller);
  controller.abort("why");
  await check_rejects(aborted, (error) => error.name === "AbortError" && error.cause === "why");
  check_eq(clock.countTimers(), 0);
});

/** What a program sees of timers. `pass` lets some milliseconds go by. */
async function observeTimers(pass) {
  const seen = [];
  const context = new AsyncLocalStorage();
  const note = (name) => () => seen.push(name);
  const closed = setTimeout(note("closed"), 1);
  seen.push(closed.close() === closed, closed.refresh() === closed, closed.unref().hasRef());
  setTimeout(note("disposed"), 1)[Symbol.dispose]();
  clearTimeout(+setTimeout(note("cleared by its number"), 1));
  clearInterval(setTimeout(note("cleared as an interval"), 1));
  for (const delay of [0, -1, 0.5, undefined, "x", 2 ** 31]) {
    let calls = 0;
    const timer = setInterval(function () {
      if (++calls === 2) clearInterval(this);
      seen.push(this === timer);
    }, delay);
  }
  context.run("inner", setTimeout, (...args) => seen.push([context.getStore(), args]), 1, "a", 2);
  new EventEmitter().on("go", setTimeout.bind(null, note("handed to Node"), 1)).emit("go");
  const again = setTimeout(() => seen.push("again") < 1e3 && !again.done && refresh(), 1);
  const refresh = () => Object.assign(again.refresh(), { done: true });
  try {
    setTimeout("code");
  } catch (error) {
    seen.push(error.code);
  }
  await pass(5);
  return seen.map(String).sort();
}

await TEST("fake timers behave as Node's do", async () => {
  stub(process, "emitWarning");
  const real = await observeTimers(async (turns) => {
    for (let turn = 0; turn < turns; turn++) await sleep(1);
  });
  const clock = fake_clock();
  check_eq(await observeTimers(clock.tick), real);
  check_eq([real.length, clock.countTimers()], [20, 0]);
});

await TEST("an interval of 0 fires each millisecond, and a timeout of 0 at once", async () => {
  const clock = fake_clock();
  const [interval, timeout, looped] = [spy(), spy(), spy()];
  timers.setInterval(interval, 0);
  namedSetTimeout(timeout, 0);
  clock.tick(0);
  check_eq([interval.callCount, timeout.callCount], [0, 1]);
  (async () => {
    for await (const _ of every(0)) looped();
  })();
  await clock.tickAsync(10);
  check_eq([interval.callCount, looped.callCount], [10, 10]);
});

await TEST("fetch keeps real time", async () => {
  const server = createServer((_, response) => response.end("hi"));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const clock = fake_clock();
  check_eq(await (await fetch(`http://127.0.0.1:${server.address().port}`)).text(), "hi");
  check_eq(clock.countTimers(), 0);
  await once(server.close(), "close");
});

const kept = {};
await TEST("a module keeps the fakes, and a real timer is cleared", async () => {
  const fired = spy();
  const timer = setTimeout(fired, 1);
  const clock = fake_clock();
  clearTimeout(timer);
  Object.assign(kept, { setTimeout, Date, now: Date.now, hrtime: process.hrtime });
  clock.restore();
  await sleep(10);
  check(!fired.called);
});

await TEST("kept fakes tell the real time, and follow a later clock", async () => {
  check(kept.now() > 1e12 && new kept.Date().getTime() > 1e12 && kept.hrtime.bigint() > 0n);
  await new Promise((done) => kept.setTimeout(done, 1));
  const clock = fake_clock({ now: 7 });
  const fired = spy();
  kept.setTimeout(fired, 3);
  clock.tick(3);
  check_eq([fired.called, kept.now(), new kept.Date().getTime()], [true, 10, 10]);
});

TEST("all of it was undone", () => {
  check_eq(descriptors(), before);
  check_throws(() => fake_clock({ toFake: ["sundial"] }), "cannot fake sundial");
});

TEST("Node's own modules keep real time, whenever they were loaded", () => {
  const run = runProgram(
    MOCK,
    'TEST("loads", () => { stub(globalThis, "setTimeout"); fake_clock(); check(new AbortController()); process.getBuiltinModule("child_process"); });',
    'await TEST("real", async () => { const signal = AbortSignal.timeout(1); await sleep(50); check(signal.aborted); });',
    'await TEST("faked", async () => { const clock = fake_clock(); check(setTimeout(() => {}).hasRef());',
    '  const child = process.getBuiltinModule("child_process").spawn(process.execPath, [], { timeout: 20 });',
    '  await new Promise((done) => child.on("exit", done)); check_eq(clock.countTimers(), 1); });',
  );
  check_eq(verdicts(run.stdout), ["ok 1 - loads", "ok 2 - real", "ok 3 - faked", "1..3"]);
});

TEST("a tick that nothing waits for fails its test", () => {
  const run = runProgram(
    MOCK,
    'TEST("sync", () => { fake_clock().tickAsync(1); check(true); });',
    'await TEST("async", async () => { fake_clock().runAllAsync(); await 0; check(true); });',
    'await TEST("waits for its effect", async () => { const clock = fake_clock(); const slept = sleep(9); clock.runAllAsync(); await slept; check(true); });',
  );
  check_match(run.stdout, /clock.tickAsync was not awaited at t.mjs:3\n.*\nnot ok 1/);
  check_match(run.stdout, /clock.runAllAsync was not awaited at t.mjs:4\n.*\nnot ok 2.*\nok 3/);
});

test_done();
