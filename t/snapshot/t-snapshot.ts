import fc from "fast-check";
import {
  check,
  check_eq,
  check_int,
  check_match,
  check_str,
  check_throws,
  TEST,
  test_done,
} from "tapcheck";
import { entryKey, formatEntries, ownerKey, parseEntries } from "../../src/snapshot/format.ts";
import { inlineText } from "../../src/snapshot/inline/literal.ts";
import { lines, program, project } from "../lib/project.ts";
import { check_property, hostileText } from "../lib/property.ts";
import "../checks/from-source.ts";

const suite = (...tests) =>
  program('import { check_snapshot } from "tapcheck/snapshot";', ...tests);
const A = 'TEST("a", () => { check_snapshot({ n: 1 }); check_snapshot("x\\ny", "named"); });';
const B = 'TEST("b", () => check_snapshot(2));';
const STORED = lines(
  "tapcheck snapshots, format 2",
  "",
  '== "a" "named" text',
  "| x",
  "| y",
  "",
  '== "a" #1 value',
  "| {",
  "|   n: 1,",
  "| }",
  "",
  '== "b" #1 value',
  "| 2",
  "",
  "end",
);

TEST("a missing snapshot fails, and only --update writes it", () => {
  const { tapcheck, has, read } = project({ "t/t-a.ts": suite(B, A) });
  const first = tapcheck();
  check_eq([first.status, has("t/t-a.ts.snap")], [1, false]);
  check_match(first.stdout, "--update writes it");
  check_int(tapcheck(["--update"]).status, "==", 0);
  check_str(read("t/t-a.ts.snap"), STORED);
  for (const args of [[], ["--no-isolate"], ["--no-cache"]])
    check_int(tapcheck(args).status, "==", 0);
});

TEST("a change shows as a diff, and a string is not the value that it spells", () => {
  const { node, read } = project({
    "t.mjs": suite(A.replace("n: 1", "n: 2"), B.replace("2", '"2"')),
    "t.mjs.snap": STORED,
  });
  const { stdout } = node(["t.mjs"]);
  check_match(stdout, "#    diff: - stored, + actual\n#     {\n#   -   n: 1,\n#   +   n: 2,\n");
  check_match(stdout, "the stored value is not a string");
  check_str(read("t.mjs.snap"), STORED);
});

TEST("a CRLF checkout with a byte-order mark reads the same", () => {
  check_int(
    project({
      "t.mjs": suite(A, B),
      "t.mjs.snap": `\ufeff${STORED.replaceAll("\n", "\r\n")}`,
    }).node(["t.mjs"]).status,
    "==",
    0,
  );
});

TEST("obsolete entries are reported, and removed only by a whole run that passed", () => {
  const { tapcheck, node, read, write } = project({ "t.mjs": suite(A), "t.mjs.snap": STORED });
  check_match(
    tapcheck(["--reporter=pretty", "t.mjs"]).stdout,
    't.mjs.snap has 1 obsolete (--update removes them): "b" #1',
  );
  const keeps = (source, ...args) => {
    write({ "t.mjs": source });
    node(["t.mjs", "--update", ...args]);
    check_str(read("t.mjs.snap"), STORED);
  };
  keeps(suite(A), "--run=a");
  keeps(suite(A, 'TEST("b", () => test_skip());'));
  keeps(suite(A, 'TEST("b", () => { throw 1; });'));
  keeps(suite(A, "process.exit(0);"));
  keeps(suite(A, 'TEST("b", () => TEST_TODO(() => check_snapshot(3)));'));
  write({ "t.mjs": suite(A) });
  tapcheck(["--update", "t.mjs"]);
  check_str(read("t.mjs.snap"), STORED.replace('== "b" #1 value\n| 2\n\n', ""));
});

TEST("tests of one name keep their own entries, even in a filtered update", () => {
  const { node, read } = project({ "t.mjs": suite(B, B.replace("2", "3")) });
  node(["t.mjs", "--update", "--run=2"]);
  check_match(read("t.mjs.snap"), '\n\n== "b" (2) #1 value\n| 3\n\nend');
  node(["t.mjs", "--update", "--run=1"]);
  check_int(node(["t.mjs"]).status, "==", 0);
});

const UNREADABLE = [
  [STORED.replace("format 2", "format 3"), "upgrade tapcheck"],
  [STORED.slice(0, -5), "cut short"],
  [STORED.replace("| y", "<<<<<<< HEAD"), "line 5 is neither"],
  [STORED.replace("| y", "| \\q"), "unknown escape"],
  [STORED.replace('"b" #1', '"a" #1'), "repeats an entry"],
  ["", "not a tapcheck snapshot header"],
];

TEST("a file that cannot be read is not overwritten", () => {
  const { tapcheck, read, write } = project();
  for (const [index, [content]] of UNREADABLE.entries())
    write({ [`t/t-${index}.ts`]: suite(A, B), [`t/t-${index}.ts.snap`]: content });
  const run = tapcheck(["--update", "--no-isolate", "-j1"]);
  check_match(run.stdout, `files: 0 passed, ${UNREADABLE.length} failed`);
  check_int(run.status, "==", 1);
  for (const [index, [content, message]] of UNREADABLE.entries()) {
    check_str(read(`t/t-${index}.ts.snap`), content);
    check_match(run.stdout, new RegExp(`t-${index}.ts.snap .*${message}`));
  }
});

TEST("a write that is cut off loses nothing", () => {
  const die =
    'const fs = require("fs"); const { writeSync } = fs; fs.writeSync = (file, data, ...rest) => String(data).startsWith("tapcheck snapshots") ? writeSync(file, "half") && process.kill(process.pid, "SIGKILL") : writeSync(file, data, ...rest);';
  const { node, read } = project({
    "t.mjs": suite(A, B.replace("2", "3")),
    "t.mjs.snap": STORED,
    "die.cjs": die,
  });
  check(node(["-r", "./die.cjs", "t.mjs", "--update"]).status !== 0);
  check_str(read("t.mjs.snap"), STORED);
});

TEST("what cannot be stored is refused", () => {
  check_throws(() => inlineText({ later: Promise.resolve() }), "a Promise has no content");
  check_throws(() => inlineText("x".repeat(2 ** 24 + 1)), "longer than");
  check_throws(
    () => inlineText(Array.from({ length: 300 }).reduce((inner) => [inner], [])),
    "nested more than",
  );
});

TEST("any text round-trips, also through CRLF and an editor that trims lines", () =>
  check_property(500, [fc.array(fc.tuple(hostileText, hostileText, hostileText))], (rows) => {
    const entries = new Map(
      rows.map(([test, name, content]) => [
        entryKey(ownerKey(test, 1), name),
        { kind: "text", content },
      ]),
    );
    const saved = Buffer.from(formatEntries(entries))
      .toString()
      .replace(/[ \t]*\n/g, "\r\n");
    return [parseEntries(saved).entries, entries];
  }),
);

TEST("a repeated name, a value that cannot be stored and a failed write are failures", () => {
  const { node, write } = project({
    "t.mjs": suite(
      'TEST("a", () => { check_snapshot(1, "x"); check_snapshot(1, "x"); check_snapshot(new WeakMap()); });',
    ),
    "full.cjs": 'require("fs").renameSync = () => { throw new Error("the disk is full"); };',
  });
  check_match(
    node(["t.mjs", "--update"]).stdout,
    /the name "x" already\n.*\n.*cannot be stored: a WeakMap/,
  );
  write({ "t.mjs": suite(B) });
  check_match(
    node(["-r", "./full.cjs", "t.mjs", "--update"]).stdout,
    /^not ok 2 - cannot write t.mjs.snap: the disk is full$/m,
  );
});

TEST("a snapshot in another runner's test fails the file", () => {
  const { status, stdout } = project({
    "a.test.ts":
      'import { test } from "node:test"; import { check_snapshot } from "tapcheck/snapshot"; test("a", () => void check_snapshot(1));',
  }).tapcheck();
  check_match(stdout, "BUG: check outside of test");
  check_eq(status, 1);
});

test_done();
