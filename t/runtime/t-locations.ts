// A failure's line and text, under every way of running.
import path from "node:path";
import { buildSync } from "esbuild";
import { check_eq, check_match, check_str, TEST, test_done, test_skip } from "tapcheck";
import { BIN, lines, program, project, ROOT, runProgram, TSX } from "../lib/project.ts";

const SOURCE = lines(
  'import * as t from "tapcheck";',
  'import { check, check_int, check_str as same, TEST } from "tapcheck";',
  "interface Pair<A, B> { a: A; b: B }",
  "type Unused = Pair<1, 2>;",
  "function first<A, B>(a: A, _b?: B): A { return a; }",
  "function helper(n: number): void {",
  '  check_int(n, ">", 1);',
  "}",
  'TEST("all", (): void => {',
  "  const no: boolean = false, n: number | undefined = 4;",
  "  check(no); check(!!no); t.check(no || no);",
  "  same(",
  '    first<string, Pair<1, 2>>("a,)"), // why, (',
  "    [`b${first(1, 2)},)`, /[,)]/.source]",
  '      .join("") /* ) */,',
  "  );",
  '  check_int(n! / 2, "==", n! / 4);',
  "  t.check_eq<unknown>(new Map<string, number>() as Map<string, number>, n < 1);",
  '  t.check_eq(n < 1, n > 1); const é: string = "😀"; check(é === "");',
  "  helper(1);",
  '  throw new Error("end");',
  "});",
);

const EXPECTED = [
  'check "no" failed at F:11',
  'check "!!no" failed at F:11',
  'check "no || no" failed at F:11',
  'check "first<string, Pair<1, 2>>("a,)") == [`b${first(1, 2)},)`, /[,)]/.source] .join("")" failed at F:12',
  'check "n! / 2 == n! / 4" failed at F:17',
  'check "new Map<string, number>() as Map<string, number> == n < 1" failed at F:18',
  'check "n < 1 == n > 1" failed at F:19',
  'check "é === """ failed at F:19',
  'check "n > 1" failed at F:7',
  "from: F:20",
  "at: F:21",
];

function check_places(run, file) {
  const found = run.stdout.split("\n").filter((line) => /:\d+$/.test(line));
  check_eq(
    found.map((line) => line.replace(/^# +/, "").replace(file, "F")),
    EXPECTED,
  );
}

const TSC = path.join(ROOT, "node_modules/typescript/bin/tsc");
const TSX_CLI = path.join(ROOT, "node_modules/tsx/dist/cli.mjs");
const EMIT = ["--module", "nodenext", "--outDir", "out", "--skipLibCheck", "--lib", "es2020"];
const AWKWARD = "a b (1)/100%41 é/t-x.ts";

for (const type of ["module", "commonjs"]) {
  const { node } = project({ "package.json": { type }, [AWKWARD]: SOURCE });
  for (const [name, args] of Object.entries({
    tapcheck: [BIN],
    raw: [BIN, "--raw"],
    "--import tsx": TSX,
    tsx: [TSX_CLI],
  })) {
    TEST(`${name}, ${type}`, () => check_places(node([...args, AWKWARD]), AWKWARD));
  }
  TEST(`tsc with source maps, ${type}`, () => {
    for (const maps of ["--sourceMap", "--inlineSourceMap"]) {
      check_str(node([TSC, AWKWARD, maps, ...EMIT]).stdout, "");
      // Under coverage Node reads the map itself, and takes the "%41" for an escape.
      check_places(node(["out/t-x.js"], { env: { NODE_V8_COVERAGE: "" } }), AWKWARD);
    }
  });
}

TEST("tsc with source maps, and Node told of them", () => {
  const { node } = project({ "t-x.ts": SOURCE });
  node([TSC, "t-x.ts", "--sourceMap", ...EMIT]);
  check_places(node(["--enable-source-maps", "out/t-x.js"]), "t-x.ts");
});

TEST("a Node that strips types", () => {
  if (!process.features.typescript) return test_skip("this Node does not");
  check_places(project({ [AWKWARD]: SOURCE }).node([AWKWARD]), AWKWARD);
});

const WITH_MARK = `\ufeff${SOURCE.replaceAll("\n", "\r\n").replaceAll("  ", "\t")}`;
const ODD_FILES = {
  "mark.mts": WITH_MARK,
  "mark.cts": WITH_MARK,
  "utf16.ts": Buffer.from(`\ufeff${SOURCE}`, "utf16le"),
  "latin1.ts": Buffer.from(program('TEST("a", () => check_str("é", "\\u00e9"));'), "latin1"),
  "enum.ts": program(
    "enum Colour {\n Red,\n Green }",
    'process.chdir("..");',
    'TEST("a", () => check(Colour.Red));',
  ),
  "jsx.tsx": program(
    "const React = { createElement: () => 1 };",
    'TEST("a", () => check_eq(<p a="x">it\'s, (</p>, 2));',
  ),
};
const oddRun = project(ODD_FILES).tapcheck(Object.keys(ODD_FILES));

/** The comments and the one result of a file in that run. */
function partOf(file) {
  const parts = oddRun.stdout.split(/(?<=^not ok .*\n)/m);
  return { stdout: parts.find((part) => part.includes(` - ${file}: `)) };
}

TEST("a byte-order mark, CRLF and tabs change nothing", () => {
  for (const file of ["mark.mts", "mark.cts"]) check_places(partOf(file), file);
});

TEST("UTF-16 source is refused by name", () =>
  check_match(partOf("utf16.ts").stdout, "save it as UTF-8"),
);

TEST("source in a legacy code page is named as such", () =>
  check_match(partOf("latin1.ts").stdout, "not saved as UTF-8"),
);

TEST("lines below an enum, and after chdir", () =>
  check_match(partOf("enum.ts").stdout, '# check "Colour.Red" failed at enum.ts:6\n'),
);

TEST("JSX in an argument", () =>
  check_match(
    partOf("jsx.tsx").stdout,
    '# check "<p a="x">it\'s, (</p> == 2" failed at jsx.tsx:3\n',
  ),
);

TEST("the user's stack settings neither matter nor change", () => {
  const run = runProgram(
    'const own = Error.prepareStackTrace = () => "mine"; Error.stackTraceLimit = 0;',
    'TEST("a", () => check(1 > 2));',
    'TEST("b", () => check(Error.prepareStackTrace === own && Error.stackTraceLimit === 0));',
  );
  check_match(run.stdout, '# check "1 > 2" failed at t.mjs:3\nnot ok 1 - a\nok 2 - b\n');
});

TEST("values stand in where the text would be wrong", () => {
  const run = runProgram(
    'TEST("a", () => {',
    '  [0].forEach(check); check.call(null, ""); check(...[null]);',
    '  check_int.bind(null, 1)("==", 2); Reflect.apply(check_int, null, [3, "==", 4]); eval("check(NaN)");',
    "});",
  );
  check_eq(
    [...run.stdout.matchAll(/^# check "(.*)" failed at t.mjs:(\d)/gm)].map(
      ([, text, line]) => `${line} ${text}`,
    ),
    ["3 0", '3 ""', "3 null", "4 1 == 2", "4 3 == 4", "4 NaN"],
  );
});

TEST("values stand in on standard input, and in a bundle with no map", () => {
  const source = program("const n = 1;", 'TEST("a", () => check_int(n, "==", 2));');
  const { node, at } = project({ "t.mjs": source });
  check_match(
    node(["--input-type=module"], { input: source }).stdout,
    /^# check "1 == 2" failed at .*:3$/m,
  );
  buildSync({
    entryPoints: [at("t.mjs")],
    outfile: at("bundle.mjs"),
    bundle: true,
    format: "esm",
    platform: "node",
  });
  check_match(
    node(["bundle.mjs"]).stdout,
    /^# check "1 == 2" failed at bundle.mjs:\d+\n# {4}left: 1\n# {3}right: 2\nnot ok 1 - a\n1..1\n$/,
  );
});

TEST("the frames of helpers end at the test's body, across awaits", () => {
  const run = runProgram(
    "async function inner() { await sleep(1); check(0); }",
    "async function outer() { await inner(); }",
    'await TEST("a", async () => { await outer(); });',
    'async function main() { if (TEST_RUN("b")) await outer(); }',
    "await main();",
  );
  const from = (last) =>
    `# check "0" failed at t.mjs:2\n#    from: t.mjs:3\n#    from: t.mjs:${last}\n`;
  check_str(run.stdout, `${from(4)}not ok 1 - a\n${from(5)}not ok 2 - b\n1..2\n`);
});

test_done();
