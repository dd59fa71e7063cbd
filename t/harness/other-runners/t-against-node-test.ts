// `node --test` judges our verdicts on node:test files, on whichever Node runs this.
import { check_eq, TEST, test_done, test_timeout } from "tapcheck";
import { eventsIn, lines, project } from "../../lib/project.ts";

test_timeout(120_000);

const IMPORTS = 'import { after, afterEach, before, beforeEach, describe, it } from "node:test";';
const HELPERS = 'const fine = () => {}, broken = () => { throw new Error("broken"); };';

const PROGRAMS = {
  passing: 'describe("s", () => it("a", fine)); it.skip("b", broken); it.todo("c", broken);',
  "it-only": 'it.only("a", fine); it("b", broken);',
  "it-only-last": 'it("a", broken); it("b", { only: true }, fine);',
  "describe-only": 'describe.only("s", () => it("a", fine)); describe("t", () => it("b", broken));',
  "only-in-suite": 'describe("s", () => { it.only("a", fine); it("b", broken); });',
  "only-false": 'it("a", { only: false }, broken);',
  "run-only": 'it("a", async (t) => { t.runOnly(true); await t.test("b", broken); });',
  "only-by-package": 'import { test } from "wrapper"; test.only("a", fine); test("b", broken);',
  "root-before": 'before(broken); it("a", fine);',
  "root-after": 'after(broken); it("a", fine);',
  "root-after-twice": 'after(broken); after(broken); it("a", fine); it("b", broken);',
  "root-after-early":
    'after(broken); await it("a", fine); await new Promise(setImmediate); it("b", fine);',
  "root-each": 'beforeEach(fine); afterEach(broken); it("a", fine);',
  // Node 22 reports this failure and still exits with 0, which we do not copy.
  ...(!process.version.startsWith("v22.") && {
    "suite-after": 'describe("s", () => { after(broken); it("a", fine); });',
  }),
  "suite-body": 'describe("s", () => { it("a", fine); broken(); });',
  "todo-suite": 'describe.todo("s", () => it("a", broken));',
  "todo-parent": 'it("a", { todo: true }, (t) => t.test("b", broken));',
  "todo-child": 'it("a", (t) => t.test("b", { todo: true }, broken));',
  "skip-then-throw": 'it("a", (t) => { t.skip(); broken(); });',
  "expect-failure": 'it("a", { expectFailure: true }, broken);',
  "expect-failure-passes": 'it("a", { expectFailure: true }, fine);',
  "unawaited-child":
    'it("a", (t) => { t.test("b", () => new Promise((done) => setTimeout(done, 5))); });',
  "late-throw": 'it("a", () => { setImmediate(broken); });',
  "late-rejection": 'it("a", () => { Promise.reject(new Error("late")); });',
  "throw-at-top": 'await it("a", fine); broken();',
  "exit-code": 'it("a", fine); process.exitCode = 3;',
  "wrong-plan": 'it("a", (t) => t.plan(1));',
  "directive-in-name": 'it("a # TODO", broken); it("b\\nok 9", fine);',
};

/** Prints each test that has no tests inside it, and was not cancelled by its parent. */
const REPORTER = `export default async function* (events) {
  let deepest = 0;
  for await (const { type, data } of events) {
    if (type === "test:start") deepest = data.nesting;
    if (!/pass|fail/.test(type) || data.nesting < deepest || !/^[a-c]\\b/.test(data.name)) continue;
    if (data.details.error?.failureType === "cancelledByParent") continue;
    const failed = type === "test:fail" && !(data.skip && !process.version.startsWith("v20."));
    const status = failed ? (data.todo ? "todo" : "fail") : data.skip ? "skip" : "pass";
    yield data.name[0] + " " + status + "\\n";
  }
}`;

await TEST("each file has the verdict that node --test gives, and so has each test", async () => {
  const names = Object.keys(PROGRAMS).map((name) => `${name}.test.mjs`);
  const { tapcheck, start } = project({
    "reporter.mjs": REPORTER,
    "node_modules/wrapper/index.js": 'exports.test = require("node:test");',
    ...Object.fromEntries(
      Object.values(PROGRAMS).map((code, at) => [
        names[at],
        lines(code.includes("wrapper") ? "" : IMPORTS, HELPERS, code),
      ]),
    ),
  });
  const events = eventsIn(tapcheck(["--reporter=json"]).stdout);
  for (const file of names) {
    const native = await start(["--test", "--test-reporter=./reporter.mjs", file]).ended;
    const theirs = native.stdout.split("\n").filter(Boolean);
    const end = events.find((event) => event.type === "file-end" && event.file === file);
    const ours = events
      .filter((event) => event.type === "test" && event.file === file)
      .map(({ description, status }) => `${description.split(" > ").at(-1)[0]} ${status}`);
    check_eq(
      { file, status: end.status, missing: theirs.filter((test) => !ours.includes(test)) },
      { file, status: native.status === 0 ? "pass" : "fail", missing: [] },
    );
    check_eq([file, /plan|numbered|TAP/.exec(end.problem ?? "")?.input], [file, undefined]);
  }
});

test_done();
