// Shards, their split, and their merge.
import fs from "node:fs";
import { check, check_eq, check_int, check_match, check_str, TEST, test_done } from "tapcheck";
import { openMerge } from "../../../src/harness/shards/merge.ts";
import { threadProject } from "../../lib/in-thread.ts";
import { check_refused, FAILING, lines, PASSING, program, verdicts } from "../../lib/project.ts";

/** Where it does not matter what a test file is, it is a recording, which needs no process. */
const PASSED = lines("ok 1 - passes", "1..1");
const RECORDINGS = { "package.json": { tapcheck: { files: ["t/*.tap"] } } };
const NAMES = ["t/t-a.tap", "t/t-b.tap", "t/t-c.tap", "t/t-d.tap"];
const FOUR = { ...RECORDINGS, ...Object.fromEntries(NAMES.map((name) => [name, PASSED])) };
const MIXED = {
  "t/t-a.ts": program('TEST("a: é ##[x]", () => check(true));', 'console.error("warning of a");'),
  "t/t-b.ts": program('test_skip_all("no database");'),
  "t/t-c.ts": program(
    'TEST("slow", async () => { console.log("x".repeat(9000).concat("\\n").repeat(20)); check(!(await sleep(60))); });',
    'TEST("bad", () => check_eq(1, 2));',
  ),
  "t/t-d.mjs": 'console.error("last words"); process.exit(3);',
  "t/t-e.mjs": lines(
    'import { describe, it } from "node:test";',
    'describe("suite", () => { it("one", () => {}); it("two", () => {}); });',
  ),
};

/** Runs each shard into its file, and gives their statuses. */
function runShards(user, count, flags = []) {
  return Array.from({ length: count }, (_, index) => {
    const run = user.tapcheck([`--shard=${index + 1}/${count}`, ...flags]);
    user.write({ [`shard-${index + 1}.tap`]: run.stdout });
    return run.status;
  });
}

const withoutRecords = (tap) => tap.replace(/^#@.*\n/gm, "");

TEST("every report of a merge is that of one run, but for the times", () => {
  const user = threadProject(MIXED);
  check_eq(runShards(user, 2), [1, 1]);
  const report = (paths, reporter) => {
    const run = user.tapcheck([...paths, "-j1", `--reporter=${reporter}`, "--junit=all.xml"]);
    const text = `${run.stdout}${user.read("all.xml")}status ${run.status}`
      .replace(/(time="|duration(_ms)?"?: ?|duration_ms )[\d.e-]+|[\d.]+ m?s\b/g, "")
      .replace(/,"origin":"[^"]*"|^slowest:(\n .*)*/gm, "");
    // Files start in the order of their last times.
    return reporter === "tap" ? text : text.split("\n").sort();
  };
  for (const reporter of ["tap", "json", "pretty"]) {
    const whole = report([], reporter);
    check_eq(report(["shard-*.tap"], reporter), whole);
  }
  check(Number(/name="slow".*? time="(.*?)"/.exec(user.read("all.xml"))[1]) >= 0.05);
});

TEST("the rerun command names the test, with the shard's flags", () => {
  const user = threadProject({ "t/t-a.mjs": PASSING, "t/t-c.mjs": MIXED["t/t-c.ts"] });
  runShards(user, 2, ["--timeout=99"]);
  check_match(
    user.tapcheck(["shard-*.tap", "--reporter=pretty"]).stdout,
    /^rerun: npx tapcheck --timeout 99 t\/t-c.mjs --run=2$/m,
  );
});

await TEST("a merge misses no shard that died, or whose stream was damaged", async () => {
  const user = threadProject(FOUR);
  check_eq(runShards(user, 3), [0, 0, 0]);
  const merge = () => user.tapcheck(["shard-*.tap"]);
  check_eq(verdicts(merge().stdout), [
    ...NAMES.map((name, index) => `ok ${index + 1} - ${name}: passes`),
    "1..4",
  ]);
  const whole = user.read("shard-1.tap");
  for (const [damaged, problem] of [
    [whole.slice(0, whole.indexOf('"format"')), "no plan"],
    [whole.replace("ok 2", "not ok 2"), "it has a failure that its"],
    [whole.replace(/^#@ shard \[.*\n/m, ""), "its .* lines are damaged"],
    [whole.replace('"type"', "type"), "its .* lines are damaged"],
    [whole.replace('"format":1', '"format":2'), "a newer tapcheck wrote it"],
  ]) {
    user.write({ "shard-1.tap": damaged });
    const names = [1, 2, 3].map((part) => user.at(`shard-${part}.tap`));
    const merged = await openMerge(names);
    const failed = merged.replay(() => {}, false).find(({ file }) => file === names[0]);
    check_match(failed.problem, new RegExp(`^${problem}`));
    check_eq([failed.status, merged.whole], ["fail", false]);
  }
  for (const [damaged, problem] of [
    ["", "no output"],
    [whole.split("ok 2")[0], "no plan"],
  ]) {
    user.write({ "shard-1.tap": damaged });
    const run = merge();
    check_match(run.stdout, new RegExp(`^not ok \\d - shard-1.tap: ${problem}`, "m"));
    check_int(run.status, "==", 1);
  }
  const saved = `\ufeff\r\n> app@1.0.0 test\r\n\r\n${whole.replaceAll("\n", "\r\n")}`;
  user.write({ "shard-1.tap": Buffer.from(saved, "utf16le") });
  check_match(merge().stdout, "\n# files: 4 passed, 0 failed\n# tests: 4 passed, 0 failed\n");
  // Spaces at the ends of its lines do not make a stream any less a shard's.
  user.write({ "shard-1.tap": whole.replaceAll("\n", "  \n") });
  check_match(user.tapcheck(["shard-1.tap"]).stdout, "the merge lacks shard 2/3, 3/3");
  fs.rmSync(user.at("shard-1.tap"));
  check_match(merge().stdout, /^not ok 3 - the merge lacks shard 1\/3$/m);
});

TEST("a shard with no files passes, and so does its merge", () => {
  const user = threadProject({ ...RECORDINGS, "t/t-a.tap": PASSED });
  check_eq(runShards(user, 2), [0, 0]);
  check_eq(verdicts(user.read("shard-2.tap")), ["1..0 # SKIP this shard has no files"]);
  check_int(user.tapcheck(["shard-*.tap"]).status, "==", 0);
});

TEST("a selector is judged over all shards, in any TAP format", () => {
  const user = threadProject({ "t/t-a.mjs": PASSING, "t/t-b.mjs": FAILING });
  const merge = () => user.tapcheck(["shard-*.tap"]);
  check_eq(runShards(user, 2, ["--run=passes", "--reporter=tap14"]), [0, 0]);
  check_match(user.read("shard-2.tap"), '# the selector "passes" picks no test in this shard\n');
  check_eq(verdicts(merge().stdout), [
    "ok 1 - t/t-a.mjs: passes",
    "ok 2 - t/t-b.mjs: fails # SKIP",
    "1..2",
  ]);
  check_eq(runShards(user, 3, ["--run=typo", "--reporter=tap13"]), [0, 0, 0]);
  const { stdout, status } = merge();
  check_eq(
    [verdicts(stdout).slice(2), status],
    [['not ok 3 - the selector "typo" picks no test', "1..3"], 1],
  );
});

TEST("a shard whose stream goes to a file names its failures on standard error", () => {
  const user = threadProject({ "t/t-a.ts": PASSING, "t/t-b.ts": FAILING, "t/t-c.mjs": "" });
  const file = fs.openSync(user.at("shard.tap"), "w");
  const { stderr } = user.spawned(["--shard=1/1", "-j1"], { stdio: ["ignore", file, "pipe"] });
  fs.closeSync(file);
  check_eq(stderr.match(/^# FAIL .*/gm).sort(), [
    "# FAIL t/t-b.ts: fails",
    "# FAIL t/t-c.mjs: no output",
  ]);
  check_match(stderr, /fails\n# +check "1 == 2" failed at t\/t-b.ts:2\n# +left: 1\n/);
});

TEST("the same shard from two machines counts twice, and a bail-out ends the merge", () => {
  const user = threadProject({ ...RECORDINGS, "t/t-a.tap": PASSED, "t/t-b.tap": PASSED });
  const shard = (name) => user.write({ [name]: user.tapcheck(["--shard=1/1"]).stdout });
  shard("linux.tap");
  user.write({ "t/t-a.tap": lines("not ok 1 - fails", "1..1") });
  shard("windows.tap");
  check_match(user.tapcheck(["*.tap"]).stdout, "1..4\n# files: 3 passed, 1 failed\n");
  user.write({ "t/t-a.tap": lines("Bail out! # no disk") });
  shard("windows.tap");
  const run = user.tapcheck(["windows.tap"]);
  check_eq([run.stdout, run.status], [user.tapcheck(["-j1"]).stdout, 1]);
});

TEST("streams without records, as version 0.1 wrote them, merge by test file", () => {
  const { "t/t-e.mjs": _, ...files } = MIXED;
  const user = threadProject(files);
  runShards(user, 2);
  for (const name of ["shard-1.tap", "shard-2.tap"])
    user.write({ [name]: withoutRecords(user.read(name)) });
  check_eq(verdicts(user.tapcheck(["shard-*.tap"]).stdout), verdicts(user.tapcheck().stdout));
  const { stdout } = user.tapcheck(["shard-*.tap", "--reporter=pretty"]);
  check_match(stdout, "\nrerun: npx tapcheck t/t-c.ts t/t-d.mjs\n2 passed, 2 failed, 1 skipped\n");
});

const HALVES = {
  "src/m.ts": lines(...["a", "b", "c"].map((name) => `export const ${name} = () => 1;`)),
  "src/unloaded.ts": "export const d = () => 1;",
  "src/a.check.ts": program('import { a } from "./m.ts";', 'TEST("a", () => check(a()));'),
  "src/b.check.ts": program('import { b } from "./m.ts";', 'TEST("b", () => check(b()));'),
};
const MEASURE = ["src/*.check.ts", "--coverage-include=src/**", "--coverage-functions=50"];

TEST("coverage adds up, in another checkout, and the thresholds are the merge's", () => {
  const user = threadProject(HALVES);
  check_eq(runShards(user, 3, MEASURE), [0, 0, 0]);
  check_match(user.read("shard-1.tap"), "# the coverage thresholds are checked when the shards");
  const names = ["shard-1.tap", "shard-2.tap", "shard-3.tap"];
  const streams = Object.fromEntries(names.map((name) => [name, user.read(name)]));
  user.tapcheck(MEASURE);
  for (const other of [threadProject({ ...HALVES, ...streams }), threadProject(streams)]) {
    check_int(other.tapcheck(names).status, "==", 0);
    check_str(other.read("coverage/lcov.info"), user.read("coverage/lcov.info"));
  }
  const merge = (...flags) => user.tapcheck([...names, ...flags]).stdout;
  check_match(merge("--coverage-functions=51"), "not ok 3 - coverage of functions is 50%");
  const redo = (flags) =>
    user.write({ "shard-2.tap": user.tapcheck(["--shard=2/3", ...flags]).stdout });
  redo([...MEASURE, "--coverage-functions=60"]);
  check_match(merge(), "not ok 3 - coverage of functions is 50%, below the 60%");
  redo(["src/*.check.ts"]);
  check_match(merge(), "not ok 3 - shard-2.tap holds no coverage");
  user.write({ "src/m.ts": `\n${HALVES["src/m.ts"]}` });
  redo(MEASURE);
  check_match(merge(), "not ok 3 - shard-2.tap measured another version of src/m.ts");
});

TEST("timings balance the shards, from any directory", () => {
  const { tapcheck, write } = threadProject({
    ...Object.fromEntries(["a", "b", "c", "d", "new"].map((name) => [`t/t-${name}.ts`, PASSING])),
    "package.json": { tapcheck: { files: ["t"] } },
    "times.json": {
      "t/t-a.ts": 10,
      "t/t-b.ts": 20,
      "t/t-c.ts": 900,
      "t/t-d.ts": 30,
      "t/gone": 9999,
    },
  });
  const list = (part, file, cwd) =>
    tapcheck(["--dry-run", `--shard=${part}`, `--timings=${file}`], { cwd }).stdout;
  check_str(list("1/2", "times.json", "."), "t/t-c.ts\n");
  check_str(list("2/2", "../times.json", "t"), "t-a.ts\nt-b.ts\nt-d.ts\nt-new.ts\n");
  check_str(list("2/2", "missing.json", "."), "t/t-b.ts\nt/t-d.ts\n");
  check_refused(tapcheck(["--timings=package.json"]), "--timings: package.json must look like");
  write({ "times.json": Buffer.from('{ "t/t-é.ts": 1 }', "latin1") });
  check_refused(tapcheck(["--timings=times.json"]), "times.json is not UTF-8 or UTF-16");
});

TEST("a merge writes the timings, and notices shards that split differently", () => {
  const user = threadProject({
    ...FOUR,
    "t/t-b.tap": `${"# a line that takes time to read\n".repeat(20_000)}${PASSED}`,
    "times.json": { "t/t-a.tap": 900_000, "t/t-b.tap": 1, "t/t-c.tap": 1, "t/gone": 1 },
  });
  const before = user.read("times.json");
  runShards(user, 2, ["--timings=times.json"]);
  check_str(user.read("times.json"), before);
  check_int(user.tapcheck(["shard-*.tap", "--timings=times.json"]).status, "==", 0);
  const times = JSON.parse(user.read("times.json"));
  check_eq(Object.keys(times), NAMES);
  check(times["t/t-a.tap"] < 900_000 && times["t/t-b.tap"] > 1);
  user.write({ "shard-2.tap": user.tapcheck(["--shard=2/2"]).stdout });
  check_match(
    user.tapcheck(["shard-*.tap"]).stdout,
    "not ok 4 - the shards split the files in different ways (shard-1.tap against shard-2.tap)",
  );
});

test_done();
