// check_inline, and what --update does to the source.
import fs from "node:fs";
import { transformSync } from "esbuild";
import fc from "fast-check";
import {
  check,
  check_eq,
  check_int,
  check_match,
  check_str,
  TEST,
  test_done,
  test_timeout,
} from "tapcheck";
import { inlineText, literalFor, textInLiteral } from "../../src/snapshot/inline/literal.ts";
import { lines, program, project, TSX } from "../lib/project.ts";
import { check_property, hostileText } from "../lib/property.ts";
import "../checks/from-source.ts";

const IMPORT = 'import { check_inline } from "tapcheck/snapshot";';
const suite = (...tests) => program(IMPORT, ...tests);

const BEFORE = suite(
  'import * as snapshots from "tapcheck/snapshot"; import { check_inline as inline } from "tapcheck/snapshot";',
  'TEST("é😀", () => { check_inline("é😀"); inline(1, "2"); snapshots.check_inline("1"); });',
  'TEST("b", () => {',
  "    check_inline({ a: [1] } /* kept, ) */);",
  "    check_inline(",
  '      "one \\n\\n`two`", // kept',
  "    );",
  "    check_inline(true, 'true');",
  "    for (const _ of [1, 2]) check_inline(null, `",
  "      old",
  "    `);",
  "});",
);
const AFTER = suite(
  'import * as snapshots from "tapcheck/snapshot"; import { check_inline as inline } from "tapcheck/snapshot";',
  'TEST("é😀", () => { check_inline("é😀", `"é😀"`); inline(1, `1`); snapshots.check_inline("1", `"1"`); });',
  'TEST("b", () => {',
  "    check_inline({ a: [1] }, `",
  "      {",
  "        a: [",
  "          1,",
  "        ],",
  "      }",
  "    ` /* kept, ) */);",
  "    check_inline(",
  '      "one \\n\\n`two`", `',
  '        "one\\u0020',
  "",
  '        \\`two\\`"',
  "      `, // kept",
  "    );",
  "    check_inline(true, 'true');",
  "    for (const _ of [1, 2]) check_inline(null, `null`);",
  "});",
);

for (const [how, name, run] of [
  ["the command", "t.ts", (user, args) => user.tapcheck(["t.ts", ...args])],
  ["the command, as CommonJS", "t.cts", (user, args) => user.tapcheck(["t.cts", ...args])],
  ["tsx", "t.ts", (user, args) => user.node([...TSX, "t.ts", ...args])],
  ["plain Node", "t.mjs", (user, args) => user.node(["t.mjs", ...args])],
]) {
  TEST(`only --update writes the literals, under ${how}`, () => {
    const user = project({ [name]: BEFORE });
    check_match(run(user, []).stdout, "the snapshot is missing; --update writes it");
    check_str(user.read(name), BEFORE);
    check_int(run(user, ["--update"]).status, "==", 0);
    check_str(user.read(name), AFTER);
    check_eq([run(user, []).status, user.has(`${name}.snap`)], [0, false]);
  });

  TEST(`a file that changes before or after the check is not written, under ${how}`, () => {
    const editing = (file, body) => {
      const edit = `fs.appendFileSync("${file}", "// edited");`;
      return [file, suite('import fs from "node:fs";', `TEST("a", () => { ${body(edit)} });`)];
    };
    const sources = Object.fromEntries([
      editing(`before-${name}`, (edit) => `${edit} check_inline(1);`),
      editing(`after-${name}`, (edit) => `check_inline(1); ${edit}`),
    ]);
    const imports = Object.keys(sources).map((file) => `import "./${file}";`);
    const user = project({ ...sources, [name]: suite(...imports) });
    const { stdout, status } = run(user, ["--update"]);
    check_eq(status, 1);
    for (const [file, source] of Object.entries(sources)) {
      const refusal = `(cannot write ${file}|at ${file}:4\\n.*\\n.*not written)`;
      check_match(stdout, new RegExp(`${refusal}: the file has changed since it was loaded`));
      check_str(user.read(file), `${source}// edited`);
    }
  });
}

TEST("a byte-order mark, CRLF, tabs, bytes that are not UTF-8 and the last line are kept", () => {
  const saved = (call) =>
    Buffer.concat([
      Buffer.from(`\ufeff${suite().replaceAll("\n", "\r\n")}`),
      Buffer.from(
        `// caf\xe9\r\nTEST("a", () => {\r\n\t/* \xff\xe2\x82 */ ${call};\r\n});`,
        "latin1",
      ),
    ]);
  const { tapcheck, at } = project({ "t.ts": saved("check_inline([1])") });
  tapcheck(["--update", "t.ts"]);
  check_eq(
    fs.readFileSync(at("t.ts")),
    saved("check_inline([1], `\r\n\t\t[\r\n\t\t  1,\r\n\t\t]\r\n\t`)"),
  );
  check_int(tapcheck(["t.ts"]).status, "==", 0);
});

TEST("a change shows as a diff, and a string is not the value that it spells", () => {
  const { stdout } = project({ "t.mjs": suite('TEST("a", () => check_inline("1", `1`));') }).node([
    "t.mjs",
  ]);
  check_match(
    stdout,
    lines(
      '# check "check_inline("1", ...)" failed at t.mjs:3',
      "#    diff: - stored, + actual",
      "#   - 1",
      '#   + "1"',
    ),
  );
});

const UNWRITTEN = [
  ["for (const n of [1, 2, 1]) check_inline(n);", "saw two values"],
  ["for (const n of [1, 2]) check_inline(n, `1`);", "saw two values"],
  ["for (const n of [2, 1]) check_inline(n, `1`);", "saw two values"],
  ['const text = "2"; check_inline(1, text);', "not a plain string literal"],
  ["check_inline(...[1]);", "no plain call"],
  ["const bound = check_inline.bind(null, 1); bound('2');", "no plain call"],
  ["check_inline(1, 1);", "check_eq compares two values"],
  ["check_inline(new WeakMap());", "cannot be stored"],
  ["TEST_TODO(() => check_inline(1));", "# TODO"],
];

TEST("nothing is written for a call that is not plain, or that has no one value", () => {
  const source = suite(...UNWRITTEN.map(([body]) => `TEST("a", () => { ${body} });`));
  const { node, read } = project({ "t.mjs": source });
  const blocks = node(["t.mjs", "--update"]).stdout.split(/(?<=^not ok .*\n)/m);
  check_eq(blocks.slice(UNWRITTEN.length), [`1..${UNWRITTEN.length}\n`]);
  for (const [index, [, message]] of UNWRITTEN.entries()) check_match(blocks[index], message);
  check_str(read("t.mjs"), source);
});

TEST("a compiled test writes to its source, unless that is newer", () => {
  const source = suite('TEST("a", (): boolean => check_inline(1 as number));');
  const { node, read, write } = project({ "t.ts": source });
  write({
    "t.js": transformSync(source, { loader: "ts", sourcefile: "t.ts", sourcemap: "inline" }).code,
  });
  check_int(node(["t.js", "--update"]).status, "==", 0);
  check_str(read("t.ts"), source.replace("number", "number, `1`"));
  check_match(node(["t.js", "--update"]).stdout, "has changed since it was loaded");
});

const HELPER = `${IMPORT}\nexport const one = (n) => check_inline(n);\nexport const two = (n) => check_inline(n);\n`;
const user = (call, ...rest) =>
  program('import { one, two } from "./helper.mjs";', `TEST("a", () => ${call});`, ...rest);

await TEST(
  "of two processes that loaded one helper, the later does not undo the earlier",
  async () => {
    test_timeout(60_000);
    const meet =
      'import fs from "node:fs"; fs.writeFileSync(process.argv[1] + ".ready", ""); while (!fs.existsSync("a.mjs.ready") || !fs.existsSync("b.mjs.ready")) await sleep(1);';
    const { start, read, node } = project({
      "helper.mjs": HELPER,
      "a.mjs": user("one(1)", meet),
      "b.mjs": user("two(2)", meet),
    });
    const runs = await Promise.all(
      ["a.mjs", "b.mjs"].map((name) => start([name, "--update"]).ended),
    );
    check_eq(runs.map(({ status }) => status).sort(), [0, 1]);
    check_int(node([runs[0].status ? "a.mjs" : "b.mjs", "--update"]).status, "==", 0);
    check_str(read("helper.mjs"), HELPER.replace("(n);", "(n, `1`);").replace("(n);", "(n, `2`);"));
  },
);

TEST("files that share a process both write to their helper", () => {
  const { tapcheck, read } = project({
    "t/helper.mjs": HELPER,
    "t/t-a.ts": user("one(1)"),
    "t/t-b.ts": user("one(1) && two(2)"),
  });
  check_int(tapcheck(["--update", "--no-isolate", "-j1"]).status, "==", 0);
  check_str(read("t/helper.mjs"), HELPER.replace("(n);", "(n, `1`);").replace("(n);", "(n, `2`);"));
});

for (const args of [[], ["--no-isolate"], ["--isolate=modules"]]) {
  TEST(`two files that give one call two values fail the update: ${args}`, () => {
    const { tapcheck, read } = project({
      "t/helper.mjs": HELPER,
      "t/t-a.ts": user("one(1)"),
      "t/t-b.ts": user("one(2)"),
    });
    const { status, stdout } = tapcheck(["--update", "-j1", ...args]);
    check_int(status, "==", 1);
    check_match(stdout, /two values|another value|has changed since/);
    check(!read("t/helper.mjs").includes("`2`"));
  });
}

TEST("any text comes back from its literal, also through an editor that trims lines", () =>
  check_property(
    1000,
    [
      fc.array(fc.oneof(hostileText, fc.constantFrom("`", "$", "${", "\n  "))),
      fc.constantFrom("", "  ", "\t"),
      fc.constantFrom("\n", "\r\n"),
    ],
    (pieces, indent, lineEnd) => {
      const text = inlineText(pieces.join(""));
      const saved = Buffer.from(literalFor(text, indent, "  ", lineEnd))
        .toString()
        .replace(/[ \t]+$/gm, "");
      return [textInLiteral(new Function(`return ${saved}`)()), text];
    },
  ),
);

test_done();
