// What is said about a thrown error, beyond its message and frames.
import { check_eq, check_match, TEST, test_done } from "tapcheck";
import { program, project } from "../lib/project.ts";

const PRELUDE =
  'import fs from "node:fs"; const a: any = { value: {}, none: null, list: [], f: () => {} }, f = a.f;';
const extended = (properties) => `throw Object.assign(new Error("no /a"), ${properties})`;

/** A test's body, and the line that follows the frames, if any does. */
const CASES = [
  ["a.b.c", "because: a.b is undefined"],
  ["a.none.c", "because: a.none is null"],
  ["a.value.value.value.value", "because: a.value.value is undefined"],
  ["f(a.value.x, a.b!.x)", "because: a.b is undefined"],
  ["f(!a.list[0].x)", "because: a.list[0] is undefined"],
  ['a.f("(", [1]).x', 'because: a.f("(", [1]) is undefined'],
  ["(a as any).b.c()", "because: (a as any).b is undefined"],
  ["f(...a?.b.c)", "because: a?.b is undefined"],
  ["[1].map(() => a.b.c)", "because: a.b is undefined"],
  ["check(a.b.length === 1)", "because: a.b is undefined"],
  ["Object(a).value.value.value"],
  ["Object(a).value.value\n.value"],
  ["f(a.value.x).x", "because: f(a.value.x) is undefined"],
  ["f<number>(1).x", "because: f<number>(1) is undefined"],
  ["a\n.b.c", "because: a.b is undefined"],
  ["a.f(`)`).x", "because: a.f(`)`) is undefined"],
  ["const { x } = a.b"],
  [extended("{ status: 404, body: { id: 1 } }"), "with: { status: 404, body: { id: 1 } }"],
  [extended("{ code: 7, path: '/a', none: undefined }"), "with: { code: 7 }"],
  ['fs.readFileSync("missing")'],
  ['throw Object.defineProperty(new Error(), "x", { enumerable: true, get: () => a.b.c })'],
];

let blocks = [];
TEST("one program throws them all", () => {
  const source = program(PRELUDE, ...CASES.map(([body]) => `TEST("", () => { ${body}; });`));
  const { stdout } = project({ "t.ts": source }).tapcheck(["--raw", "t.ts"]);
  blocks = stdout.split(/^not ok \d+\n/m);
  check_eq(blocks.length, CASES.length + 1);
});

for (const [index, [body, note]] of CASES.entries()) {
  TEST(`${body}: ${note ?? "nothing is added"}`, () => {
    check_match(blocks[index], /^# threw /);
    check_eq(blocks[index].match(/(because|with): .*/g), note ? [note] : null);
  });
}

TEST("check refuses the arguments of check_int, but takes a message", () => {
  const source = program(
    'TEST("", () => check(1 + 1, "==", 3));',
    'TEST("", () => check(1, "row %d", 3));',
  );
  const { stdout } = project({ "t.mjs": source }).node(["t.mjs"]);
  check_match(stdout, /check takes one value.*\nnot ok 1\nok 2\n/);
});

TEST("a matcher of jest's in check_eq is explained", () => {
  const source = program('TEST("", () => check_eq([1], [{ asymmetricMatch: () => true }]));');
  check_match(project({ "t.mjs": source }).node(["t.mjs"]).stdout, "works only in expect");
});

test_done();
