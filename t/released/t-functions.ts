// The exported functions, their types, the tour and the first format of snapshots.
import path from "node:path";
import { check, check_eq, check_match, TEST } from "tapcheck";
import { check_transcript, check_verdicts, fixture, program, project, ROOT } from "./scratch.ts";

for (const [how, extension, run] of [
  ["as ESM", "ts", (user, file) => user.tapcheck(["--raw", file])],
  ["as CommonJS", "cts", (user, file) => user.tapcheck(["--raw", file])],
  ["under plain Node", "mjs", (user, file) => user.node([file])],
]) {
  TEST(`the main entry's functions, ${how}`, () => {
    const user = project({ [`functions.${extension}`]: fixture("functions.ts") });
    const { stdout, status } = run(user, `functions.${extension}`);
    check_transcript(stdout, fixture("functions.tap"));
    check_eq([status, user.read("done")], [1, "1 1"]);
  });

  TEST(`the mocks, ${how}`, () => {
    const user = project({ [`mocks.${extension}`]: fixture("mocks.ts") });
    const { stdout, status } = run(user, `mocks.${extension}`);
    const names = ["spy", "patches", "clock", "clock with promises", "all is undone"];
    check_transcript(
      stdout,
      `${names.map((name, index) => `ok ${index + 1} - ${name}\n`).join("")}1..5\n`,
    );
    check_eq(status, 0);
  });

  TEST(`a format 1 snapshot passes and stays as it is, ${how}`, () => {
    const [file, stored] = [`format-1.${extension}`, fixture("format-1.ts.snap")];
    const user = project({ [file]: fixture("format-1.ts"), [`${file}.snap`]: stored });
    check_verdicts(run(user, file), 0, "ok 1 - values", "ok 2 - text", "1..2");
    check_eq(user.read(`${file}.snap`), stored);
  });
}

TEST("a format 1 snapshot still catches a change, and passes after --update", () => {
  const user = project({
    "a.mjs": fixture("format-1.ts").replace("y = 2", "y = 3"),
    "a.mjs.snap": fixture("format-1.ts.snap"),
  });
  check_verdicts(user.node(["a.mjs"]), 1, "not ok 1 - values", "ok 2 - text", "1..2");
  check_eq(user.node(["a.mjs", "--update"]).status, 0);
  check_eq(user.node(["a.mjs"]).status, 0);
});

const PASS = 't.TEST("a", () => t.check(true));';
for (const [source, status, ...expected] of [
  [`t.test_plan(1); ${PASS}`, 0, "1..1", "ok 1 - a"],
  [`${PASS} t.test_msg("%d", t.test_done());`, 0, "ok 1 - a", "1..1", "# 0"],
  [`t.test_skip_all("no %s", "disk"); ${PASS}`, 0, "1..0 # SKIP no disk"],
  [`${PASS} t.test_bail("no %s", "disk"); ${PASS}`, 1, "ok 1 - a", "Bail out! # no disk"],
]) {
  TEST(`a CommonJS program under plain Node: ${source}`, () => {
    const run = project({ "a.cjs": `const t = require("tapcheck"); ${source}` }).node(["a.cjs"]);
    check_transcript(run.stdout, `${expected.join("\n")}\n`);
    check_eq(run.status, status);
  });
}

TEST("a file runs under node --import tsx", () => {
  const user = project({ "a.ts": program('TEST("a", (): boolean => check(true));') });
  check_verdicts(
    user.node(["--import", import.meta.resolve("tsx"), "a.ts"]),
    0,
    "ok 1 - a",
    "1..1",
  );
});

TEST("the types, as ESM and as CommonJS", () => {
  const user = project({ "types.mts": fixture("types.ts"), "types.cts": fixture("types.ts") });
  const tsc = path.join(ROOT, "node_modules/typescript/bin/tsc");
  const run = user.node([
    tsc,
    "--noEmit",
    "--strict",
    "--module",
    "node16",
    "types.mts",
    "types.cts",
  ]);
  check_eq([run.stdout, run.status], ["", 0]);
});

TEST("package.json is exported, and names the command", () => {
  const run = project({}).node(["-p", 'require("tapcheck/package.json").bin.tapcheck']);
  check_match(run.stdout, /^bin\/tapcheck\.cjs$/m);
});

TEST("the tour prints what it did", () => {
  const file = "examples/tour/tour.ts";
  const run = project({ [file]: fixture("tour.ts") }).tapcheck(["--raw", file]);
  check_transcript(run.stdout, fixture("tour.tap"));
  check(run.status === 1);
});
