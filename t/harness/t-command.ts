// Options, and the flat stream.
import fs from "node:fs";
import path from "node:path";
import {
  check,
  check_eq,
  check_int,
  check_match,
  check_str,
  TEST,
  test_done,
  test_have_prereq,
  test_skip,
} from "tapcheck";
import { threadProject } from "../lib/in-thread.ts";
import {
  BIN,
  check_refused,
  check_transcript,
  FAILING,
  lines,
  PASSING,
  program,
  verdicts,
} from "../lib/project.ts";

TEST("a mistake is refused by name before any test runs", () => {
  const { tapcheck, has } = threadProject({
    "t/t-a.mjs": 'import fs from "fs"; fs.writeFileSync("ran", "");',
    "empty/x": "",
  });
  for (const [args, message] of [
    [["t", "t/t-typo.ts"], "no such file or directory: t/t-typo.ts"],
    [["t/*.nope"], "no file matches t/*.nope"],
    [["empty"], "no test files in empty"],
    [["-j", "0"], "--jobs"],
    [["--shard", "3/2"], "--shard"],
    [["--timeout", "soon"], "--timeout"],
    [["--reporter", "xml"], "--reporter"],
    [["--stress=0"], "--stress"],
    [["--shuffle=x"], "--shuffle"],
    [["--coverage-lines=101"], "--coverage-lines"],
    [["--exec", "'a"], "--exec"],
    [["--junit", "empty/x/out.xml"], "--junit: cannot write"],
    [["--junit", "empty"], "--junit: cannot write"],
    [["--junit", "t/t-a.mjs"], "will not write over t/t-a.mjs"],
    [["--bail"], "--immediate"],
    [["--raw", "t"], "not a file: t"],
    [["--tee", "empty/x"], "--tee: cannot write"],
    [["--jbos"], "unknown option '--jbos'"],
    [["-l", "none"], "--list-file"],
    [["-v", "-q"], "--verbose cannot be used with --quiet"],
    [["--raw"], "exactly one file"],
    [["--raw", "t/t-a.mjs", "t/t-a.mjs"], "exactly one file"],
    [["--raw", "gone.ts"], "not a file: gone.ts"],
    [["-w", "-"], "standard input"],
  ])
    check_refused(tapcheck(args), message);
  check(!has("ran"));
  check_refused(threadProject().tapcheck(), "no test files found");
});

TEST("the flat stream is the same for any -j, and prove agrees with it", () => {
  const { tapcheck, spawned, run, write } = threadProject({
    "t/t-1.mjs": program(
      'await TEST("slow #1", async () => { await sleep(200); console.log("ok 0"); check(1); });',
      'TEST("", () => TEST_TODO(() => false));',
    ),
    "t/t-2.ts": FAILING,
    "t/t-3.mjs": program('test_skip_all("not here");'),
    "t/t-4.mjs": program(
      'TEST("a", () => check(1)); console.error("ok 5"); test_done(); process.exit(3);',
    ),
  });
  const [stdout] = [["-j1"], ["-j4"], ["-j2", "--no-isolate"]].map((args) => {
    const { stdout, status } = tapcheck(args);
    // Which file gets a used process, and so this hint, depends on timing.
    const hint = /^# +hint: earlier files had run in .*\n/gm;
    check_transcript(
      { stdout: args.includes("--no-isolate") ? stdout.replace(hint, "") : stdout, status },
      1,
      "# ok 0",
      "ok 1 - t/t-1.mjs: slow \\#1",
      "not ok 2 - t/t-1.mjs # TODO",
      '# check "1 == 2" failed at t/t-2.ts:2',
      "#    left: 1",
      "#   right: 2",
      "not ok 3 - t/t-2.ts: fails",
      "ok 4 - t/t-3.mjs # SKIP not here",
      "ok 5 - t/t-4.mjs: a",
      "# ok 5",
      "not ok 6 - t/t-4.mjs: exited with status 3",
      "1..6",
      "# files: 1 passed, 2 failed, 1 skipped",
      "# tests: 2 passed, 2 failed, 1 skipped, 1 todo",
    );
    return stdout;
  });
  write({ "all.tap": stdout });
  if (test_have_prereq("PROVE"))
    check_match(run("prove", ["all.tap"]).stdout, /Failed tests: +3, 6\n/);
  check_int(spawned(["-"], { input: stdout }).status, "==", 1);
  check_int(spawned(["-"], { input: tapcheck(["t/t-1.mjs"]).stdout }).status, "==", 0);
  check(!tapcheck(["-q", "t/t-1.mjs"]).stdout.includes("# ok 0"));
});

TEST("much output from a file that must wait keeps its order", () => {
  const { tapcheck } = threadProject({
    "t/t-1.mjs": program('await TEST("slow", async () => check(await sleep(700) === undefined));'),
    "t/t-2.mjs": program('for (let i = 2; i <= 30000; i++) TEST("é" + i, () => check(1));'),
  });
  const found = verdicts(tapcheck(["-j2"]).stdout);
  check_eq(found.slice(1), [
    ...Array.from({ length: 29_999 }, (_, i) => `ok ${i + 2} - t/t-2.mjs: é${i + 2}`),
    "1..30000",
  ]);
});

TEST("a bail-out stops the run and ends the stream", () => {
  const { tapcheck, has } = threadProject({
    "t/t-1.mjs": program('await TEST("slow", async () => check(await sleep(400) === undefined));'),
    "t/t-2.mjs": program('test_bail("no db");'),
    "t/t-3.mjs": 'import fs from "fs"; fs.writeFileSync("ran", "");',
  });
  const expected = [
    "ok 1 - t/t-1.mjs: slow",
    "not ok 2 - t/t-2.mjs: bailed out: no db",
    "Bail out! # t/t-2.mjs: no db",
  ];
  for (const jobs of ["-j1", "-j2"]) check_transcript(tapcheck([jobs]), 1, ...expected);
  check(!has("ran"));
  check_transcript(tapcheck(["-j3"]), 1, ...expected);
});

TEST("odd paths and arguments reach the test as they are", () => {
  if (!test_have_prereq("POSIX")) return test_skip("Windows allows no such names");
  const names = ["-dash.ts", "a b'c\"$(touch x);.ts", "new\nok 1.ts"];
  const { tapcheck, has } = threadProject(
    Object.fromEntries(
      names.map((name) => [
        name,
        program("TEST(process.argv.slice(2).join('|'), () => check(1));"),
      ]),
    ),
  );
  const run = tapcheck([...names.map((name) => `./${name}`), "--", "-x", "$y z"]);
  check_eq(verdicts(run.stdout), [
    "ok 1 - -dash.ts: -x|$y z",
    `ok 2 - ${names[1]}: -x|$y z`,
    "ok 3 - new\\nok 1.ts: -x|$y z",
    "1..3",
  ]);
  check(!has("x"));
});

TEST("--raw passes a file's TAP, status and arguments through, in process or not", () => {
  const { spawned } = threadProject({
    "t.ts": program(
      "TEST(process.argv.slice(2).join(), () => check(1)); test_done(); process.exit(3);",
    ),
    "loop.mjs": "for (;;);",
    "x.tap": "ok\n",
  });
  for (const flags of [[], ["--timeout=9"], ["--no-cache"]])
    check_transcript(
      spawned(["--raw", ...flags, "t.ts", "--mine", "--", "x"]),
      3,
      "ok 1 - --mine,x",
      "1..1",
    );
  const stopped = spawned(["--raw", "--timeout=0.2", "loop.mjs"]);
  check_eq([stopped.status, stopped.stderr], [1, "tapcheck: loop.mjs: timed out after 0.2 s\n"]);
  check_transcript(spawned(["--raw", "x.tap"]), 0, "ok");
});

TEST("options in package.json apply, and a wrong one is named", () => {
  const { tapcheck, write, has } = threadProject({ "spec/a.ts": PASSING, "spec/b.ts": FAILING });
  const configure = (options) => write({ "package.json": { tapcheck: options } });
  configure({
    files: ["spec/*.ts"],
    skip: ["b"],
    reporter: "pretty",
    junit: "out/j.xml",
    jobs: 1,
    isolate: false,
  });
  check_match(tapcheck([], { cwd: "spec" }).stdout, /\n1 passed, 0 failed, 1 skipped\n$/);
  check(has("out/j.xml"));
  check_match(tapcheck(["--reporter=tap"]).stdout, /^ok 1/);
  for (const [options, message] of [
    [{ jbos: 2 }, 'unknown key "jbos"'],
    [{ jobs: 0 }, '"tapcheck.jobs"'],
    [{ quiet: "yes" }, "true or false"],
    [{ files: "t" }, "tapcheck.files"],
    [[], "must be an object"],
  ]) {
    configure(options);
    check_refused(tapcheck(), message);
  }
});

TEST("--stress repeats until a run fails, and keeps that run's output", () => {
  const flaky = program(
    'import fs from "fs"; fs.appendFileSync("count", "x");',
    'TEST("flaky", () => check(fs.statSync("count").size < 6));',
  );
  const { tapcheck, read, has } = threadProject({
    "t.mjs": flaky,
    "ok.mjs": PASSING,
    "kept/t.mjs.err": "old",
  });
  const run = tapcheck(["--stress", "t.mjs", "--tee=kept"]);
  check_eq([verdicts(run.stdout), run.status], [["not ok 1 - t.mjs: flaky", "1..1"], 1]);
  check_match(read("kept/t.mjs.tap"), "not ok 1 - flaky");
  check(!has("kept/t.mjs.err"));
  const kept = /its output is kept in (.*)/.exec(tapcheck(["--stress=2", "t.mjs"]).stdout)[1];
  check(fs.existsSync(`${kept}/t.mjs.tap`));
  fs.rmSync(path.dirname(kept), { recursive: true, force: true });
  check_match(
    tapcheck(["--stress", "3", "ok.mjs"]).stdout,
    /^ok 1 .*\n1..1\n# stress: 3 runs passed\n/,
  );
});

TEST("--tee keeps raw output, inside its directory", () => {
  const { tapcheck, read } = threadProject({
    "t.mjs": program('console.error("warned"); TEST("a", () => check(1));'),
    "sub/x": "",
  });
  tapcheck(["--tee=out", "../t.mjs"], { cwd: "sub" });
  check_str(read("sub/out/__/t.mjs.tap"), lines("ok 1 - a", "1..1"));
  check_str(read("sub/out/__/t.mjs.err"), "warned\n");
});

TEST("standard input that never ends is held to --timeout", async () => {
  const run = await threadProject().start([BIN, "--timeout=0.2", "-"]).ended;
  check_eq(
    [verdicts(run.stdout)[0], run.status],
    ["not ok 1 - -: timed out after 0.2 s; no test finished", 1],
  );
});

test_done();
