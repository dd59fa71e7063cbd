// Stored files of every format, and the way from one format to the next.
import fs from "node:fs";
import path from "node:path";
import { check, check_eq, check_int, check_match, check_str, TEST, test_done } from "tapcheck";
import { check_inline } from "tapcheck/snapshot";
import { lines, program, project, ROOT } from "../lib/project.ts";

const fixture = (name) => fs.readFileSync(path.join(ROOT, "t/fixtures", name), "utf8");

TEST("the stored file of format 1 still matches its values", () => {
  const run = project({
    "t.ts": fixture("format-1.ts"),
    "t.ts.snap": fixture("format-1.ts.snap"),
  }).tapcheck(["--raw", "t.ts"]);
  check_str(run.stdout, "ok 1 - values\nok 2 - text\n1..2\n");
});

TEST("format 2 is written as it is stored, on this version of Node too", () => {
  const { tapcheck, read, at } = project({ "t.ts": fixture("format-2.ts") });
  for (const name of ["jsdom", "temporal-polyfill"]) {
    fs.symlinkSync(path.join(ROOT, "node_modules", name), at(`node_modules/${name}`), "junction");
  }
  check_int(tapcheck(["--update", "t.ts"]).status, "==", 0);
  check_str(read("t.ts.snap"), fixture("format-2.ts.snap"));
  check_int(tapcheck(["t.ts"]).status, "==", 0);
});

TEST("a list's key that is too large for an index is stored like any other", () =>
  check_inline(
    Object.assign([], { 17e11: 1 }),
    `
    [
      "1700000000000": 1,
    ]
  `,
  ),
);

const suite = (cents, ...more) =>
  program(
    'import { check_snapshot } from "tapcheck/snapshot";',
    `class Money { #cents = ${cents}; }`,
    'TEST("a", () => check_snapshot(new Money()));',
    'TEST("b", () => process.env.SKIP ? test_skip() : check_snapshot(new Money()));',
    ...more,
  );
const entry = (name, kind, ...content) =>
  lines("", `== "${name}" #1 ${kind}`, ...content.map((line) => `| ${line}`));
const file = (format, ...entries) =>
  `tapcheck snapshots, format ${format}\n${entries.join("")}\nend\n`;
const OLD = file(1, entry("a", "value", "Money {}"), entry("b", "value", "Money {}"));
const migrated = (name) => entry(name, "value", "Money {", "  #cents: 1,", "}");

TEST("a format 1 file is compared as it was written, until --update migrates it", () => {
  const { node, read, write } = project({ "t.mjs": suite(1), "t.mjs.snap": OLD });
  check_eq([node(["t.mjs"]).status, read("t.mjs.snap")], [0, OLD]);
  check_match(node(["t.mjs", "--update"]).stdout, "2 written, 0 obsolete removed; now in format 2");
  check_str(read("t.mjs.snap"), file(2, migrated("a"), migrated("b")));
  write({ "t.mjs": suite(2) });
  check_match(node(["t.mjs"]).stdout, "#   -   #cents: 1,\n#   +   #cents: 2,");
});

for (const [how, args, env] of [
  ["not selected", ["--run=1"], {}],
  ["skipped", [], { SKIP: "1" }],
]) {
  TEST(`the entry of a test that is ${how} keeps its form, and passes, until it is run`, () => {
    const { node, read } = project({ "t.mjs": suite(1), "t.mjs.snap": OLD });
    node(["t.mjs", "--update", ...args], { env });
    check_str(
      read("t.mjs.snap"),
      file(2, migrated("a"), entry("b", "value, format 1", "Money {}")),
    );
    check_int(node(["t.mjs"]).status, "==", 0);
    node(["t.mjs", "--update"]);
    check_str(read("t.mjs.snap"), file(2, migrated("a"), migrated("b")));
  });
}

TEST("an entry that format 2 would refuse survives a migration", () => {
  const { node, read } = project({
    "t.mjs": suite(1, 'TEST("c", () => check_snapshot(new WebAssembly.Memory({ initial: 0 })));'),
    "t.mjs.snap": file(1, entry("c", "value", "Memory {}")),
  });
  check_int(node(["t.mjs", "--update"]).status, "==", 0);
  check(read("t.mjs.snap").includes(entry("c", "value, format 1", "Memory {}")));
});

TEST("an object whose inside changes with Node is refused", () => {
  const { stdout } = project({
    "t.mjs": suite(
      1,
      'import fs from "node:fs"; TEST("c", () => check_snapshot([fs.statSync(".")]));',
    ),
  }).node(["t.mjs", "--update"]);
  check_match(stdout, /the inside of Node's Stats changes with its version.*\nnot ok 3/);
});

test_done();
