// The functions that 0.2.0 added, their types, its tour, and the snapshots that it stored.
import path from "node:path";
import { check_eq, TEST } from "tapcheck";
import { check_transcript, check_verdicts, project, ROOT, verdicts } from "../scratch.ts";
import { projectWith, released } from "./scratch.ts";

const STORED = { "format-2": released("format-2.ts"), inline: released("inline.ts.txt") };
const PROGRAMS = { ...STORED, functions: released("functions.ts"), mocks: released("mocks.ts") };
const FILES = {
  "banner.ts": 'import { name } from "./name.ts"; export const banner = () => `on ${name()}`;',
  "name.ts": 'import { hostname } from "node:os"; export const name = () => hostname();',
};
for (const extension of ["ts", "cts"]) {
  for (const [name, text] of Object.entries(PROGRAMS)) FILES[`${name}.${extension}`] = text;
  FILES[`format-2.${extension}.snap`] = released("format-2.ts.snap");
}
FILES["libraries.ts"] = released("libraries.ts");

// One run for all, from which each test reads a file's own output.
const user = projectWith(["chai", "expect"], FILES);
const programs = Object.keys(FILES).filter((name) => /^(?!banner|name).*ts$/.test(name));
user.tapcheck(["--tee", "out", ...programs]);
const output = (file) => user.read(`out/${file}.tap`).replace(/^#@ .*\n/gm, "");
const outcomes = (file) => verdicts(output(file)).map((line) => line.replace(/ \d+ - .*/, ""));
const allPass = (count) => [...Array(count).fill("ok"), `1..${count}`];

for (const [how, extension] of [
  ["as ESM", "ts"],
  ["as CommonJS", "cts"],
]) {
  TEST(`the main entry's functions, ${how}`, () => {
    const wanted = released("functions.tap").replaceAll("functions.ts", `functions.${extension}`);
    check_transcript(output(`functions.${extension}`), wanted);
  });
  TEST(`the mocks, ${how}`, () => check_eq(outcomes(`mocks.${extension}`), allPass(7)));
  TEST(`a format 2 snapshot and inline literals pass and stay as they are, ${how}`, () => {
    check_eq(outcomes(`format-2.${extension}`), allPass(5));
    check_eq(outcomes(`inline.${extension}`), allPass(2));
    check_eq(user.read(`format-2.${extension}.snap`), released("format-2.ts.snap"));
    check_eq(user.read(`inline.${extension}`), STORED.inline);
  });
}

TEST("chai and expect, wrapped", () => {
  const promised = [...FILES["libraries.ts"].matchAll(/TEST\("(passes|fails):/g)];
  const wanted = promised.map(([, verdict]) => (verdict === "passes" ? "ok" : "not ok"));
  check_eq(outcomes("libraries.ts"), [...wanted, "1..15"]);
});

TEST("the tour prints what it did", () => {
  const file = "examples/tour/tour.ts";
  const run = project({ [file]: released("tour.ts") }).tapcheck(["--raw", file]);
  check_transcript(run.stdout, released("tour.tap"));
  check_eq(run.status, 1);
});

TEST("the main entry's functions, under plain Node", () => {
  const run = project({ "functions.mjs": PROGRAMS.functions }).node(["functions.mjs"]);
  check_transcript(
    run.stdout,
    released("functions.tap").replaceAll("functions.ts", "functions.mjs"),
  );
  check_eq(run.status, 1);
});

TEST("a format 2 snapshot catches a change in a private field, and passes after --update", () => {
  const changed = project({
    "a.mjs": STORED["format-2"].replace("Money(150)", "Money(151)"),
    "a.mjs.snap": released("format-2.ts.snap"),
  });
  const failures = verdicts(changed.node(["a.mjs"]).stdout).filter((line) => /^not/.test(line));
  check_eq(failures, ["not ok 2 - objects"]);
  check_eq([changed.node(["a.mjs", "--update"]).status, changed.node(["a.mjs"]).status], [0, 0]);
});

TEST("an inline literal catches a change, and --update rewrites only that one", () => {
  const source = STORED.inline.replace("check_inline(1,", "check_inline(2,");
  const changed = project({ "a.mjs": source });
  check_verdicts(changed.node(["a.mjs"]), 1, "ok 1 - strings", "not ok 2 - values", "1..2");
  check_eq(changed.node(["a.mjs", "--update"]).status, 0);
  check_eq(changed.read("a.mjs"), source.replace("(2, `1`)", "(2, `2`)"));
});

TEST("the types, as ESM and as CommonJS", () => {
  const files = { "types.mts": released("types.ts"), "types.cts": released("types.ts") };
  const tsc = path.join(ROOT, "node_modules/typescript/bin/tsc");
  const flags = ["--noEmit", "--strict", "--module", "node16"];
  const run = project(files).node([tsc, ...flags, ...Object.keys(files)]);
  check_eq([run.stdout, run.status], ["", 0]);
});
