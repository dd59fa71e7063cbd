// An async function that holds tests, and hangs. Node ends such a program as if all were well.
import { check_eq, check_int, check_match, TEST, test_done } from "tapcheck";
import { program, project, runProgram, verdicts } from "../lib/project.ts";

const FIRST = 'await TEST("a", async () => { if (!check(true)) return; })\n';
const LAST = 'TEST("b", () => check(true));';
const NEVER = "await new Promise(() => {});";
const BODY = `${FIRST} ${NEVER}\n await ${LAST}`;
const UNREACHED = 'the program never reached the test "b", and so ended';
const HANGS = "the program awaits a promise that never settles";

const HUNG = {
  function: [`async function main() { ${BODY} }\nmain().catch(console.error);`, UNREACHED],
  constant: [`const main = async () => { ${BODY} }\nvoid main()`, UNREACHED],
  expression: [`(async () => { ${BODY} })();`, UNREACHED],
  method: [`class Suite { async run(one = 1) { ${BODY} } } new Suite().run();`, UNREACHED],
  callback: [`setTimeout(async () => { ${BODY} });`, UNREACHED],
  "git-order": [`(async () => { ${FIRST}; ${NEVER} TEST(() => check(1), "b"); })();`, UNREACHED],
  alias: [
    `import { TEST as t } from "tapcheck"; ${FIRST}; (async () => { ${NEVER} t("b", () => check(1)); })();`.replace(
      "await TEST",
      "TEST",
    ),
    UNREACHED,
  ],
  loop: [
    `(async () => { for (const n of [1, 2]) { TEST("t" + n, () => check(1)); ${NEVER} } })();`,
    HANGS,
  ],
  helper: [`function more() { ${LAST} } (async () => { more(); ${NEVER} more(); })();`, HANGS],
  list: [
    `const all = [() => { ${LAST} }]; (async () => { for (const one of all) { one(); ${NEVER} } })();`,
    HANGS,
  ],
  renamed: [
    `import { test } from "../renamed.mjs"; (async () => { test("a", () => check(1)); ${NEVER} })();`,
    HANGS,
  ],
  imported: ['import { suite } from "../suite.mjs"; suite();', UNREACHED],
};
const SUITE = {
  "renamed.mjs": 'export { TEST as test } from "tapcheck";',
  "suite.mjs": program(`export async function suite() { ${BODY} }`),
};

for (const [name, [code, cause]] of Object.entries(HUNG)) {
  TEST(`under plain Node: ${name}`, () => {
    const run = project({ ...SUITE, "t/t.mjs": program(code) }).node(["t/t.mjs"]);
    check_match(run.stdout, `\nnot ok 2 - ${cause}`);
    check_int(run.status, "==", 1);
  });
}

for (const [extension, flags] of [
  ["ts", []],
  ["cts", ["--isolate", "modules"]],
]) {
  TEST(`under the loader, as .${extension} ${flags.join(" ")}`, () => {
    const files = Object.entries(HUNG)
      .filter(([name]) => !["imported", "renamed"].includes(name) || extension === "ts")
      .map(([name, [code, cause]]) => [`t/t-${name}.${extension}`, program(code), cause]);
    const { stdout } = project({ ...SUITE, ...Object.fromEntries(files) }).tapcheck(flags);
    for (const [file, , cause] of files) check_match(stdout, `${file}: ${cause}`);
    check_match(stdout, `# files: 0 passed, ${files.length} failed`);
  });
}

TEST("and so it is under the loader of an earlier version", () => {
  const { node } = project({
    "old.cjs": 'process[Symbol.for("tapcheck.loader")] = { sourceOf() {}, importWith() {} };',
    "t.mjs": program(HUNG.function[0]),
  });
  check_match(node(["--require", "./old.cjs", "t.mjs"]).stdout, `ok 1 - a\n# ${UNREACHED}`);
});

TEST("a test that a main function leaves out is not missed", () => {
  const ways = [
    "if (!1) @",
    "if (1) {} else @",
    "for (const one of []) @",
    "if (!1) { @ }",
    "!1 && @",
    "() => @",
    "/* @ */",
    "`@`;",
    "if (1) return; @",
  ];
  const mains = ways.map((way) => `(async () => { ${FIRST}; ${way.replace("@", LAST)} })();`);
  const unused = `async function unused() { await 0; ${LAST} test_done(); }\nif (!1) unused();`;
  check_eq(runProgram(...mains, unused).status, 0);
});

TEST("a function that holds no test may wait for ever, whatever it is called", () => {
  const run = runProgram(
    `async function main() { const TEST = () => {}; ${NEVER} TEST("no test"); } main();`,
    `async function suite() { const drain = async () => { ${NEVER} }; drain(); ${FIRST} } suite();`,
  );
  check_eq([verdicts(run.stdout), run.status], [["ok 1 - a", "1..1"], 0]);
});

TEST("a function that hangs fails the file even where it cannot be looked into", () => {
  const noMoreFiles = 'Module.prototype.require = () => { throw new Error("no disk"); };';
  const run = runProgram(
    'import Module from "node:module";',
    `(async () => { ${FIRST} ${noMoreFiles} ${NEVER} ${LAST} })();`,
  );
  check_eq(verdicts(run.stdout), ["ok 1 - a", `not ok 2 - ${HANGS} before test_done()`]);
  check_int(run.status, "==", 1);
});

test_done();
