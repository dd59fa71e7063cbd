// A file of suites as a whole: how it ends, what picks its tests, and where its hooks come from.
import fs from "node:fs";
import path from "node:path";
import { check_eq, check_match, TEST } from "tapcheck";
import { check_transcript, PASSING, project, ROOT, TSX } from "../lib/project.ts";
import { runAll, suite } from "./suite.ts";

TEST("no way of ending loses a collected test", () => {
  const failing = 'it("a", () => check(false));';
  const ran = runAll(
    {
      "t/t-done.ts": suite(failing, "test_done();"),
      "t/t-exit.ts": suite('TEST("b", pass);', failing, "process.exit(test_done());"),
      "t/t-exit-between.ts": suite(
        'describe("b", () => { it("x", pass); afterAll(() => process.exit(0)); });',
        failing,
      ),
      "t/t-hang.ts": suite('it("a", pass);', "await new Promise(() => {});", failing),
      "t/t-late-test.ts": suite('it("b", pass);', `setTimeout(() => { ${failing} }, 50);`),
      "t/t-late-hook.ts": suite(
        'it("a", pass);',
        "setTimeout(() => afterEach(() => check(false)), 300);",
      ),
      "t/t-late-in-suite.ts": suite(
        `describe("b", () => { it("x", pass); setTimeout(() => { ${failing} }, 300); });`,
      ),
      "t/t-no-tests.ts": suite('describe("a", () => {});'),
      "t/t-only.ts": suite('it.only("a", pass);'),
      "t/t-typo.ts": suite('it("a", pass);', 'describe("b", () => missing);'),
      "t/t-throws.ts": suite('it("a", pass);', 'describe("b", () => { throw new Error("no"); });'),
    },
    ["--isolate=none"],
    { CI: "true" },
  );
  const { user, ...files } = ran;
  check_eq(
    Object.values(files).map(({ status }) => status),
    Array(11).fill("fail"),
  );
  check_eq(ran["done.ts"].results, ["fail a"]);
  check_eq(ran["late-test.ts"].results, ["pass b", "fail a"]);
  check_match(
    ran["only.ts"].output,
    ".only is not allowed where CI is set\n#      at: t/t-only.ts:2\n",
  );
});

TEST("a suite with no picked test runs no hooks", () => {
  const source = suite(
    "const hooks = (name) => { for (const hook of [beforeAll, beforeEach, afterEach, afterAll]) hook(log(name)); };",
    'describe("Database", () => { hooks("database"); it("a", pass); describe("b", () => it("c", pass)); });',
    'describe("Other", () => { hooks("other"); it("a", pass); it("b", pass); });',
  );
  const ran = runAll({ "t/t-a.ts": source }, ["--run=!Database", "--skip=t-a.3"])["a.ts"];
  check_eq(ran.results, [
    "skip Database > a",
    "skip Database > b > c",
    "skip Other > a",
    "pass Other > b",
  ]);
  check_eq(ran.output.match(/(?<=^# ).*/gm), Array(4).fill("other"));
});

TEST("JUnit and the rerun command lead to the test", () => {
  const user = project({
    "t/t-a.ts": suite('it("a", pass);', 'describe("b", () => it("c", () => {}));'),
  });
  const { stdout } = user.tapcheck(["--reporter=pretty", "--junit=junit.xml"]);
  check_match(stdout, /rerun: .*t\/t-a\.ts --run=2$/m);
  check_eq(user.read("junit.xml").match(/(?<=<testcase .*file="t\/t-a.ts" line=")\d+/g), [
    "2",
    "3",
  ]);
});

TEST("CommonJS and ES modules share one collection, beside an open server", () => {
  const user = project({
    "required.cjs": `const { it, beforeEach } = require("tapcheck/describe");
      beforeEach(() => console.log("hook"));
      it("required", () => require("tapcheck").check(globalThis.loaded));`,
    "a.mjs": suite(
      'import "./required.cjs"; import net from "node:net";',
      'const server = net.createServer().listen(0, "127.0.0.1"); afterAll(() => server.close());',
      'await sleep(5); globalThis.loaded = true; it("imported", pass);',
    ),
    "b.cjs": 'require("./required.cjs"); globalThis.loaded = true;',
  });
  const first = ["# hook", "ok 1 - required"];
  for (const flags of [[], TSX])
    check_transcript(
      user.node([...flags, "a.mjs"]),
      0,
      ...first,
      "# hook",
      "ok 2 - imported",
      "1..2",
    );
  check_transcript(user.node(["b.cjs"]), 0, ...first, "1..1");
});

for (const flags of [
  ["--isolate=process"],
  ["--isolate=modules"],
  ["--isolate=none"],
  ["--isolate=none", "--no-cache"],
]) {
  TEST(
    `a set-up module's hooks apply once to each file, and a file's only to it: ${flags.join(" ")}`,
    () => {
      const own = (name) => suite(`beforeEach(log("${name}")); it("x", pass);`);
      const ran = runAll(
        {
          "set-up.ts": suite(
            'beforeAll(log("all")); beforeEach(log("each")); afterAll(log("end"));',
          ),
          "t/t-a.ts": own("a"),
          "t/t-b.ts": PASSING,
          "t/t-c.cts": own("c"),
        },
        ["--import=./set-up.ts", ...flags],
      );
      const transcript = (name) => `# all\n# each\n# ${name}\nok 1 - x\n# end\n1..1\n`;
      check_eq(
        ["a.ts", "b.ts", "c.cts"].map((name) => ran[name].output),
        [transcript("a"), "ok 1 - passes\n1..1\n", transcript("c")],
      );
    },
  );
}

TEST("the entry imports only public ones", () => {
  const folder = path.join(ROOT, "src/describe");
  const imported = fs
    .readdirSync(folder)
    .flatMap(
      (name) =>
        fs.readFileSync(path.join(folder, name), "utf8").match(/(?<=")\.\.\/.*(?=")/g) ?? [],
    );
  check_eq([...new Set(imported)], ["../index.ts"]);
});
