// What a failed `check` shows of its condition, when the command runs the file.
import { check, check_eq, check_match, TEST, test_done } from "tapcheck";
import { lines, program, project } from "../lib/project.ts";
import { runFiles } from "./outputs.ts";

const PRELUDE = [
  'import { check as ok } from "tapcheck"; import * as t from "tapcheck"; import fs from "node:fs";',
  'import { shared, flag, total } from "./lib.js";',
].join(" ");
const VALUES =
  'let n = 11, none, names = ["tea", "jam"], cart = { names, size: 0, get all() { return [n++]; } };';
const NAMES = "[ 'tea', 'jam' ]";

/** A check, and all the lines under its failure. */
const CASES = [
  ["check(total(names) === n)", "left: 10.5", "right: 11"],
  ['check(names.includes("milk"))', `value: names = ${NAMES}`],
  ['ok(cart.names.includes("m" + n))', `value: cart.names = ${NAMES}`, 'value: "m" + n = "m11"'],
  [
    "t.check(n > 1 && names.length > 2)",
    "because: names.length > 2 is false",
    "left: 2",
    "right: 2",
    `value: names = ${NAMES}`,
  ],
  ["check(3 === cart.names.length)", "left: 3", "right: 2", `value: cart.names = ${NAMES}`],
  [
    'check(names.includes("milk") === true)',
    "left: false",
    "right: true",
    `value: names = ${NAMES}`,
  ],
  [
    'check(n && names.indexOf("a" + "b") > -1)',
    'because: names.indexOf("a" + "b") > -1 is false',
    "left: -1",
    "right: -1",
  ],
  [
    "check(n > 1 && (n = 3) === void 0)",
    "because: (n = 3) === void 0 is false",
    "left: 3",
    "right: undefined",
  ],
  ["check(none && n)", "because: none is undefined"],
  ["check(none || !n)", "because: none is undefined", "because: n is 11"],
  ["check(!(none || n))", "because: n is 11"],
  ["check(n ? none : 1)", "because: n is 11", "because: none is undefined"],
  ["check(!(n === 11))", "left: 11", "right: 11"],
  ['check(!names.includes("tea"))', `value: names = ${NAMES}`],
  [
    'check(names.join("\\n") === "tea\\nham")',
    'left: "tea\\njam"',
    'right: "tea\\nham"',
    "diff: - left, + right",
    "tea",
    "- jam",
    "+ ham",
  ],
  [
    "check(names === [...names])",
    `left: ${NAMES}`,
    `right: ${NAMES}`,
    "note: they look alike, but are not one and the same",
  ],
  ["check(n++ === n)", "left: 11", "right: 12"],
  ["check(cart.all.includes(n))", "value: cart.all = [ 11 ]", "value: n = 12"],
  [
    "check(!names.pop())",
    'value: names.pop() = "jam"',
    "value: names = [ 'tea' ] (after the call)",
  ],
  ["check(names[n])", "value: names[n] = undefined", `value: names = ${NAMES}`, "value: n = 11"],
  ["check(none?.a.b(n))", "value: none?.a.b(n) = undefined", "value: none = undefined"],
  ["check(names.some((name) => name === n))", `value: names = ${NAMES}`],
  ["check(await Promise.resolve(n) < 1)", "left: 11", "right: 1"],
  ["check(names instanceof Map)", `value: names = ${NAMES}`],
  ["check(flag)", "value: flag = false"],
  ["check(shared.includes(`😀${n}`))", "value: shared = [ 'a' ]", 'value: `😀${n}` = "😀11"'],
  ["check(fs.existsSync(names[0]))", 'value: names[0] = "tea"'],
  ["check(Number.isNaN(n--))", "value: n-- = 11"],
  ["check(process.env.NO_SUCH)", "value: process.env.NO_SUCH = undefined"],
  ["check(0)"],
  ["check(total)", "hint: a function is always truthy; call it"],
];
const TYPED_CASES = [
  [
    "check((cart as any)!.names\n  // why\n  .map<number>((a: string) => a.length / 2)\n  .includes(n as 1))",
    "value: (cart as any)!.names.map<number>((a: string) => a.length / 2) = [ 1.5, 1.5 ]",
    "value: n = 11",
  ],
  ["check(Array.isArray(new Set<string>()))", "value: new Set<string>() = Set(0) {}"],
];

const FILES = {};
const judges = [];
/** Programs by name, and the test of what they gave. All programs run in one shared process. */
function given(description, files, judge) {
  Object.assign(FILES, files);
  judges.push((ran) => TEST(description, () => judge(...Object.keys(files).map((at) => ran[at]))));
}

for (const [file, cases, save = (text) => text] of [
  ["t.mts", [...CASES, ...TYPED_CASES]],
  ["t.cts", [...CASES, ...TYPED_CASES]],
  ["t.mjs", CASES],
  ["t.tsx", [...CASES, ...TYPED_CASES], (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`],
]) {
  const tests = cases.map(([call]) => `TEST("", async () => { ${VALUES} ${call}; });`);
  given(`the values in ${file}`, { [file]: save(program(PRELUDE, ...tests)) }, ({ output }) => {
    const blocks = output.split(/^not ok \d+\n/m);
    for (const [index, [call, ...wanted]] of cases.entries()) {
      const [headline, ...shown] = blocks[index].trimEnd().split(/\n# */);
      check_eq({ call, shown }, { call, shown: wanted });
      if (index < CASES.length)
        check_eq(headline, `# check "${/\((.*)\)/.exec(call)[1]}" failed at ${file}:${index + 3}`);
    }
  });
}

given(
  "overlapping tests and recursion keep their own values",
  {
    "overlap.ts": program(
      "const same = async (n, wait) => check(n === await sleep(wait));",
      'TEST("a", () => same(1, 50));',
      'TEST("b", () => same(2, 0));',
      "const down = (n) => n > 0 && check(n === down(n - 1));",
      'TEST("c", () => down(2));',
    ),
  },
  ({ output }) => check_eq(output.match(/(?<=left: )\d/g), ["1", "2", "1", "2"]),
);

const DYNAMIC =
  'const { check, TEST } = await import("tapcheck"); const n = 1; TEST("a", () => check(Array.isArray(n)));';
const JSX =
  'const React = { createElement: () => 1 }; TEST("a", () => check(isFinite(<a b="(" />) < 0 || !String(<i>it\'s</i>)));';

given(
  "with a dynamic import, which the loader edits too, and with JSX",
  { "a.tsx": program(JSX), "a.mjs": DYNAMIC, "a.mts": DYNAMIC },
  (jsx, ...dynamic) => {
    for (const { output } of dynamic) check_match(output, "#   value: n = 1\n");
    check_match(jsx.output, '# because: isFinite(<a b="(" />) < 0 is false\n');
    check_match(jsx.output, `# because: String(<i>it's</i>) is "1"\n`);
  },
);

given(
  "a loop shows nothing of an earlier round",
  {
    "loop.ts": program(
      'TEST("a", () => { for (const a of [[1], null]) check(a?.at(a.length - 1)); });',
    ),
  },
  ({ output }) =>
    check_eq(output.match(/value: .*/g), [
      "value: a?.at(a.length - 1) = undefined",
      "value: a = null",
    ]),
);

given(
  "in a custom check and in TEST_TODO",
  {
    "custom.ts": program(
      "const check_small = define_check((n) => check(n < 2));",
      'TEST("a", () => check_small(3));',
      'TEST("b", () => TEST_TODO(() => check(sleep.length === 2)));',
      'TEST("c", () => TEST_TODO(() => check(sleep.length === 1)));',
    ),
  },
  ({ output, status }) => {
    check_eq(status, "fail");
    check_eq(
      output,
      lines(
        '# check "check_small(3)" failed at custom.ts:3',
        "#   where: n < 2",
        "#    left: 3",
        "#   right: 2",
        "not ok 1 - a",
        "not ok 2 - b # TODO",
        "# todo check 'check(sleep.length === 1)' succeeded at custom.ts:5",
        "not ok 3 - c",
        "1..3",
      ),
    );
  },
);

given(
  "an error in a condition keeps its message and its line",
  { "error.ts": program('TEST("a", () => { const a = { b: [] }; check(a.b', ".has(1)); });") },
  ({ output }) =>
    check_match(output, "# threw TypeError: a.b.has is not a function\n#      at: error.ts:3\n"),
);

given(
  "a check does not keep its values alive",
  {
    "weak.ts": program(
      'TEST("a", async () => { const weak = new WeakRef({}); check(weak.deref() !== undefined);',
      "await sleep(1); gc(); check(weak.deref() === undefined); });",
    ),
  },
  ({ output, status }) => check_eq([output, status], [lines("ok 1 - a", "1..1"), "pass"]),
);

const LIB = 'export const shared = ["a"], flag = false, total = () => 10.5;';
const ran = runFiles(
  project({ ...FILES, "lib.js": LIB }),
  ["--isolate=none", ...Object.keys(FILES)],
  { NODE_OPTIONS: "--expose-gc" },
);
for (const judge of judges) judge(ran);

TEST("through a helper module, and in every mode; but not under plain Node", () => {
  const body = 'TEST("a", () => check([].length > 1));';
  const user = project({
    "helper.ts": 'export * from "tapcheck";',
    "t/t-a.ts": `import { check, TEST } from "../helper.ts"; ${body}`,
    "t/t-b.cjs": `const { check, TEST } = require("tapcheck"); ${body}`,
  });
  for (const mode of [[], ["--isolate", "modules"], ["--no-isolate"]]) {
    const { stdout } = user.tapcheck([...mode, "t/t-a.ts", "t/t-b.cjs"]);
    check(stdout.split(lines("#    left: 0", "#   right: 1")).length === 3);
  }
  check_match(user.node(["t/t-b.cjs"]).stdout, /failed at .*\nnot ok/);
});

test_done();
