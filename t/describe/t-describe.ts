// Suites, tests and hooks: their order, their marks, and how they fail.
import { check, check_eq, check_match, TEST } from "tapcheck";
import { lines } from "../lib/project.ts";
import { runAll, suite } from "./suite.ts";

const FILES = {};
const judges = [];
/** A program, and the test of what it gave. All programs run in one shared process. */
function given(description, source, judge) {
  const name = `${String(judges.length).padStart(2, "0")}.ts`;
  FILES[`t/t-${name}`] = suite(...source);
  judges.push((ran) => TEST(description, () => judge(ran[name], `t/t-${name}`, ran.user)));
}
const logged = ({ output }) => output.match(/(?<=^# )[\w ]+$/gm);

given(
  "hooks run in vitest's order, and tests one at a time",
  [
    'const hook = (name) => () => (console.log(name), log(name + " undone"));',
    'before(hook("all 1")); beforeAll(hook("all 2")); after(log("after 1")); afterAll(log("after 2"));',
    'beforeEach(hook("each outer")); afterEach(log("after outer"));',
    'describe("a", () => {',
    '  it("slow", async () => { await sleep(5); console.log("slow"); pass(); });',
    '  beforeEach(hook("each inner")); afterEach(log("after inner 1")); afterEach(log("after inner 2"));',
    '  beforeAll(async () => { await sleep(5); console.log("all inner"); }); afterAll(log("end inner"));',
    "});",
    'test.concurrent("quick", () => (console.log("quick"), pass()));',
    'console.log("collected");',
  ],
  (file) => {
    check_eq(file.results, ["pass a > slow", "pass quick"]);
    check_eq(logged(file), [
      ...["collected", "all 1", "all 2", "all inner", "each outer", "each inner", "slow"],
      ...[
        "after inner 2",
        "after inner 1",
        "after outer",
        "each inner undone",
        "each outer undone",
      ],
      ...["end inner", "each outer", "quick", "after outer", "each outer undone"],
      ...["after 2", "after 1", "all 2 undone", "all 1 undone"],
    ]);
  },
);

given(
  "collection goes on across await, at the top and in a suite",
  [
    'it("first", () => check_eq(late, 1));',
    "await sleep(20);",
    'describe("a", async () => { await sleep(5); it("x", pass); describe("b", () => it("y", pass)); });',
    'describe(class Cart {}, () => it("z", () => check(hooked)));',
    "const late = 1; let hooked = false; beforeEach(() => { hooked = true; });",
  ],
  ({ results }) =>
    check_eq(results, ["pass first", "pass a > x", "pass a > b > y", "pass Cart > z"]),
);

given(
  "a suite's body runs at once, and again at the end if it used what is defined below",
  [
    'for (var n = 1; n < 3; n++) describe("a", () => it(`${n}`, pass));',
    'describe("b", () => { it("x", pass); const made = test_tmpdir(); it(below, () => check(fs.existsSync(made))); });',
    'it("c", pass); const below = "y"; import fs from "node:fs";',
  ],
  ({ results }) =>
    check_eq(results, ["pass a > 1", "pass a > 2", "pass b > x", "pass b > y", "pass c"]),
);

given(
  "marks skip tests, and suites hand them down",
  [
    'const never = () => { console.log("ran"); };',
    'it.skip("a", never); it.todo("b"); it("c"); it.skipIf(1)("d", never); it.skipIf(0)("e", pass);',
    'it.runIf(0)("f", never); it.runIf(1)("g", pass); it("h", { skip: true }, never);',
    'describe.skip("i", () => { beforeAll(never); afterAll(never); it.runIf(1)("x", never); });',
    'describe.todo("j"); describe.todo("k", () => it("x", never)); it.concurrent.skip("l", never);',
  ],
  (file) => {
    check_eq(
      file.results.join(),
      "skip a,todo b,todo c,skip d,pass e,skip f,pass g,skip h,skip i > x,todo j,todo k > x,skip l",
    );
    check_eq([file.status, logged(file)], ["pass", null]);
  },
);

given(
  ".fails wants a failure of the body, and excuses no hook",
  [
    'it.fails("check", () => check_eq(1, 2)); it.fails("rejection", () => Promise.reject(1));',
    'it.fails("mended", pass);',
    'it.fails("returns false", () => !pass());',
    'describe("hook", () => { beforeEach(() => check(false)); it.fails("x", () => check(false)); });',
  ],
  ({ results, output }, name) => {
    check_eq(results, [
      "todo check",
      "todo rejection",
      "fail mended",
      "fail returns false",
      "fail hook > x",
    ]);
    check_match(output, `succeeded at ${name}:3\n`);
  },
);

given(
  ".each takes arrays and tables",
  [
    'it.each([[1, 2], [2, 3]])("%i + 1 = %d, %# %$ 100%% %s", (a, b) => check_eq(a + 1, b));',
    'it.each(["a", [1]])("%j", (value) => check(value.length === 1));',
    'it.each([{ a: { b: "x" }, n: [1] }])("$a.b $n $5 $#", ({ a }) => check_eq(a.b, "x"));',
    'it.each([[1], [1, 2]])("ragged %s", (a, b = 2) => check_eq(b, 2));',
    'it.each([7])("done %s", (n, done) => { setTimeout(() => (check_eq(n, 7), done()), 1); });',
    "describe.each`",
    "  word   | size",
    '  ${"a"} | ${1}',
    '  ${"b"} | ${2}',
    '`("$word", ({ word, size }) => it("size", () => check_eq(word.length, size)));',
    'it.skip.each([1])("skipped %p", pass);',
  ],
  ({ results }) =>
    check_eq(results, [
      ...["pass 1 + 1 = 2, 0 1 100% %s", "pass 2 + 1 = 3, 1 2 100% %s"],
      ...['pass "a"', "pass [1]", "pass x [ 1 ] $5 0", "pass ragged 1", "pass ragged 1"],
      ...["pass done 7", "pass a > size", "fail b > size", "skip skipped 1"],
    ]),
);

given(
  "done ends a test or a hook, and its error fails it",
  [
    "let ready; beforeAll((done) => { setTimeout(() => done((ready = true) && null), 1); });",
    'it("waits", (done) => { setTimeout(() => (check(ready), done()), 1); });',
    'it("error", (done) => { pass(); setTimeout(done, 1, new Error("no")); });',
    'it("twice", (done) => { pass(); done(); done(); });',
    'it("throws after", async (done) => { pass(); done(); await sleep(1); throw 1; });',
    'it("throws in a callback", (done) => { pass(); setTimeout(() => { throw 1; }); });',
    'it("never", (done) => pass(), 5);',
  ],
  ({ tests }) =>
    check_eq(tests.map(({ status }) => status).join(), "pass,fail,fail,fail,fail,fail"),
);

given(
  ".only runs its tests, and prints the others as skips",
  [
    'it("a", pass);',
    'describe("b", () => { it.only("x", pass); it("y", pass); });',
    'describe.only("c", () => { it("x", pass); it.skip("y", pass); describe("z", () => it("x", pass)); });',
    'describe.only("d", () => { it("x", pass); it.only.each([1])("%s", pass); });',
    'describe("e", () => { beforeAll(log("hook")); it("x", pass); });',
  ],
  (file) => {
    check_eq(file.results, [
      ...["skip a", "pass b > x", "skip b > y", "pass c > x", "skip c > y", "pass c > z > x"],
      ...["skip d > x", "pass d > 1", "skip e > x"],
    ]);
    check_eq([file.status, logged(file)], ["pass", null]);
  },
);

given(
  "a hook that throws fails its tests, and the other hooks still run",
  [
    'const broken = () => { throw new Error("broken"); };',
    'describe("all", () => { beforeAll(broken); afterAll(log("after all")); beforeEach(log("each"));',
    '  it("x", pass); describe("y", () => { beforeAll(log("inner")); afterAll(log("inner")); it("z", pass); }); });',
    'describe("each", () => { beforeEach(broken); afterEach(log("after each")); it("x", log("body")); });',
    'describe("after", () => { afterEach(log("other")); afterEach(broken); it("x", pass); });',
    'describe("undo", () => { beforeEach(() => broken); it("x", pass); });',
    'it("next", pass);',
  ],
  (file, name) => {
    check_eq(file.results, [
      ...["fail all > x", "fail all > y > z", "fail each > x", "fail after > x", "fail undo > x"],
      "pass next",
    ]);
    check_eq(logged(file), ["after all", "after each", "other"]);
    for (const { location } of file.tests.slice(0, 5)) check_eq(location, { file: name, line: 2 });
  },
);

given(
  "an afterAll that throws or fails a check fails the file",
  [
    'describe("a", () => { afterAll(() => Promise.reject(new Error("one"))); it("x", pass); });',
    "afterAll(() => check_eq(1, 2));",
  ],
  ({ status, output }, name) => {
    check_eq(status, "fail");
    check_match(output, `Error: one\n#      at: ${name}:2\n`);
    check_match(output, `check "1 == 2" failed at ${name}:3\n`);
  },
);

given(
  "a limit is for its test or hook alone, and hooks run after a time-out",
  [
    "const stuck = () => new Promise(() => { const timer = setInterval(() => {}, 9); test_when_finished(() => clearInterval(timer)); });",
    'describe("a", () => { afterEach(async () => { await sleep(30); console.log("after"); }); it("x", stuck, 5); });',
    'describe("b", () => it("x", stuck), 6);',
    'it("c", { timeout: 7 }, stuck);',
    'describe("d", () => { beforeAll(stuck, 8); it("x", pass); it("y", pass); });',
    'describe("e", () => { beforeEach(() => sleep(40), 5); it("x", log("body")); });',
    'describe("f", () => { afterEach(stuck, 9); it("x", pass); });',
    'describe("g", () => { beforeEach(() => sleep(400)); it("x", pass, 300); });',
    'describe("h", () => { beforeEach(() => {}, 300); it("x", () => sleep(400).then(pass)); });',
  ],
  (file, name) => {
    check_eq(file.tests.map(({ status }) => status[0]).join(""), "fffffffpp");
    check_match(file.output, `# test timed out after 5 ms at ${name}:3\n`);
    for (const text of [
      "test timed out after 6",
      "test timed out after 7",
      "beforeAll timed out after 8",
      "clean-up timed out after 9",
    ])
      check_match(file.output, text);
    check_eq(logged(file), ["after"]);
  },
);

given(
  "mocha's this shares values, skips, and sets limits",
  [
    'describe("a", function () { this.slow(1);',
    "  before(function () { this.shared = 1; }); beforeEach('titled', function () { this.own = 2; });",
    '  describe("b", () => it("reads", function () { check_eq([this.shared, this.own], [1, 2]); }));',
    '  it("skips", function () { this.skip(); console.log("ran"); });',
    '  it("limit", function () { this.timeout(5); return sleep(50).then(pass); });',
    "});",
    'describe("c", function () { this.timeout(5); it("x", () => sleep(50).then(pass)); });',
    'describe("d", () => { before(function () { this.skip(); }); it("x", pass); it("y", pass); });',
    'it("e", () => sleep(50).then(pass)).timeout(5);',
  ],
  (file) => {
    check_eq(file.results, [
      ...["pass a > b > reads", "skip a > skips", "fail a > limit", "fail c > x"],
      ...["skip d > x", "skip d > y", "fail e"],
    ]);
    check_eq(logged(file), null);
  },
);

given(
  "mocks and directories last for the test or suite whose hook made them",
  [
    'import fs from "node:fs"; import { spy_on, stub } from "tapcheck/mock";',
    'const thing = { all: () => "real", each: () => "real", own: () => "real", needs: (a) => a.b };',
    "const seen = () => [thing.all(), thing.each(), thing.own()].join(); let all, own;",
    'describe("a", () => {',
    '  beforeAll(() => { all = test_tmpdir(); stub(thing, "all", () => "all"); });',
    '  describe("b", () => {',
    '    beforeEach(() => stub(thing, "each", () => "each")); beforeEach(() => spy_on(thing, "needs"));',
    '    afterEach(() => check_eq([seen(), fs.existsSync(own)], ["all,each,own", true]));',
    '    it("x", () => { own = test_tmpdir(); stub(thing, "own", () => "own"); });',
    "  });",
    '  it("y", () => check_eq([seen(), fs.existsSync(all), fs.existsSync(own)], ["all,real,real", true, false]));',
    '  afterAll(() => check_eq([seen(), fs.existsSync(all)], ["all,real,real", true]));',
    "});",
    'it("z", () => check_eq([seen(), fs.existsSync(all)], ["real,real,real", false]));',
  ],
  ({ output }) => check_eq(output, lines("ok 1 - a > b > x", "ok 2 - a > y", "ok 3 - z", "1..3")),
);

given(
  "snapshots and a bare check work in a test",
  [
    'import { check_inline, check_snapshot } from "tapcheck/snapshot"; const size = 2;',
    'describe("a", () => it("x", () => { check_snapshot([1]); check_inline(size); }));',
    'it("y", () => check(size === 3));',
  ],
  ({ output }, name, user) => {
    check_match(user.read(`${name}.snap`), '== "a > x" #1 value\n');
    check_match(user.read(name), "check_inline(size, `2`)");
    check_match(
      output,
      `# check "size === 3" failed at ${name}:4\n#    left: 2\n#   right: 3\nnot ok 2`,
    );
  },
);

given(
  "every result has the user's line",
  [
    "type Gone = {",
    "  line: number };",
    'describe("a", () => {',
    '  it("passes", pass);',
    '  it("has no check", () => {});',
    '  it.skip("is skipped", pass);',
    '  it.each([1])("row", pass);',
    '  it("throws", () => { throw 1; });',
    "});",
  ],
  ({ tests, output }, file) => {
    check_eq(
      tests.map(({ location }) => location),
      [5, 6, 7, 8, 9].map((line) => ({ file, line })),
    );
    check_match(output, `# BUG: test has no checks at ${file}:6\nnot ok 2`);
  },
);

given(
  "what is declared too late, or wrongly, fails",
  [
    'it("test", () => { pass(); it("inner", pass); });',
    'it("hook", async () => { pass(); await sleep(1); afterEach(pass); });',
    'describe("a", () => { beforeAll(() => it("inner", pass)); it("x", pass); });',
    'describe("b", async () => { it("x", pass); await sleep(1); throw new Error("rejected"); });',
  ],
  ({ results, output }) => {
    check_eq(results.slice(0, 4), ["fail test", "fail hook", "fail a > x", "pass b > x"]);
    check_match(output, 'group "b" threw Error: rejected');
    check(results.length === 5 && results[4].startsWith("fail"));
  },
);

for (const [what, code, cause] of [
  [
    "a suite that ends up empty",
    'const rows = []; describe("a", () => rows.forEach((row) => it(row, pass))); rows.push("b");',
    "the suite has no tests",
  ],
  [
    "a generator for a suite",
    'describe("a", function* () { it("b", pass); });',
    "the suite has no tests",
  ],
  ["a table with no rows", 'it.each([])("a", pass);', ".each has no rows"],
  ["a body before its name", 'it(pass, "a");', "the name comes first"],
  [
    "a hook that throws after a skip",
    'afterEach(() => { throw new Error("boom"); }); it("a", function () { this.skip(); });',
    "boom",
  ],
]) {
  given(
    `${what} fails`,
    [`describe("all", () => { it("fine", pass); });`, `describe("one", () => { ${code} });`],
    (file) => {
      check_eq(file.status, "fail");
      check_match(file.output, cause);
    },
  );
}

given(
  "a spy that a hook returns is no clean-up",
  [
    'import { spy } from "tapcheck/mock"; beforeEach(() => spy(() => check(false))); it("a", pass);',
  ],
  (file) => check_eq(file.results, ["pass a"]),
);

const ran = runAll(FILES, ["--isolate=none", "--update"]);
for (const judge of judges) judge(ran);
