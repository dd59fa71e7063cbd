// Every flag, variable and package.json key, each with its effect.
import fs from "node:fs";
import path from "node:path";
import { check, check_eq, check_match, TEST, test_skip } from "tapcheck";
import {
  BIN,
  check_verdicts,
  events,
  FAILING,
  PASSING,
  program,
  project,
  ROOT,
  SUITE,
  verdicts,
} from "./scratch.ts";

/**
 * Runs `body` once for each way to set an option: a list of arguments, `{ env }` or `{ key }`.
 * It gets the project, and a function that runs the command with that setting and more arguments.
 */
function option(ways, files, body) {
  for (const way of ways) {
    TEST(Array.isArray(way) ? way.join(" ") : JSON.stringify(way), () => {
      const user = project(files, way.key);
      const flags = Array.isArray(way) ? way : [];
      body((...args) => user.tapcheck([...flags, ...args], { env: way.env }), user);
    });
  }
}

const RECORDED = "ok 1 - recorded\n1..1\n";
const RECORDINGS = Object.fromEntries([..."abcdefgh"].map((name) => [`${name}.tap`, RECORDED]));
const THREE = program(
  ...["one", "two", "three"].map((name) => `TEST("${name}", () => check(true));`),
);
const STOPS = `${FAILING}TEST("later", () => check(true));`;
const SNAPSHOT = program(
  'import { check_snapshot } from "tapcheck/snapshot";',
  'TEST("a", () => check_snapshot([1]));',
);
const KEEPS = program(
  'TEST("a", () => { fs.writeFileSync("kept", test_tmpdir()); check(true); });',
);

function checkKept(user) {
  check(fs.existsSync(user.read("kept")));
  fs.rmSync(user.read("kept"), { recursive: true, force: true });
}

/** Each of these files passes only while the other two run. */
const MEETING = Object.fromEntries(
  [..."abc"].map((name) => [
    `t/t-${name}.mjs`,
    `import fs from "node:fs";
    fs.writeFileSync("${name}", "");
    const met = () => [..."abc"].every((name) => fs.existsSync(name));
    for (let tries = 0; tries < 3000 && !met(); tries++) await new Promise((done) => setTimeout(done, 20));
    console.log(met() ? "ok 1\\n1..1" : "not ok 1\\n1..1");`,
  ]),
);
option([["--jobs", "3"]], MEETING, (run) => check_eq(run().status, 0));
option([["-j", "1"], { key: { jobs: 1 } }], RECORDINGS, (run) => {
  const types = events(run("--reporter", "json", "a.tap", "b.tap")).map(({ type }) => type);
  check_eq(
    types.filter((type) => /^file-(start|end)$/.test(type)),
    ["file-start", "file-end", "file-start", "file-end"],
  );
});

option(
  [["--raw"]],
  { "a.mjs": program("TEST(process.argv[2], () => check(true));", "process.exitCode = 3;") },
  (run) => {
    const { stdout, status } = run("a.mjs", "--mine");
    check_match(stdout, /^ok 1 - --mine$/m);
    check_eq(status, 3);
  },
);
option(
  [["a.mjs", "--", "mine"]],
  { "a.mjs": program("TEST(process.argv[2], () => check(true));") },
  (run) => check_verdicts(run(), 0, "ok 1 - a.mjs: mine", "1..1"),
);

option([["--reporter", "json"], { key: { reporter: "json" } }], RECORDINGS, (run) =>
  check_eq(events(run("a.tap"), "run-end")[0].ok, true),
);
TEST("a flag wins over its key", () => {
  const run = project(RECORDINGS, { reporter: "json" }).tapcheck(["--reporter", "tap", "a.tap"]);
  check_verdicts(run, 0, "ok 1 - a.tap: recorded", "1..1");
});
option([["--reporter", "pretty"]], RECORDINGS, (run) => {
  const { stdout } = run("a.tap");
  check_match(stdout, "1 passed");
  check(!stdout.includes("recorded") && !stdout.includes("1..1") && !stdout.includes("\x1b["));
});
option([["-v"], ["--verbose"], { key: { verbose: true } }], RECORDINGS, (run) =>
  check_match(run("--reporter", "pretty", "a.tap").stdout, "recorded"),
);
option(
  [["-q"], ["--quiet"], { key: { quiet: true } }],
  { "a.tap": "# chatter\nok 1 - a\n# cause\nnot ok 2 - b\n1..2\n" },
  (run) => {
    const result = run("a.tap");
    check_verdicts(result, 1, "ok 1 - a.tap: a", "not ok 2 - a.tap: b", "1..2");
    check_eq([result.stdout.includes("chatter"), result.stdout.includes("cause")], [false, true]);
  },
);

const EXEC = `"${process.execPath}" "my interpreter.cjs"`;
option(
  [["--exec", EXEC], { key: { exec: EXEC } }],
  {
    "a.txt": "",
    "my interpreter.cjs":
      'console.log("ok 1 - " + require("path").basename(process.argv[2]) + "\\n1..1");',
  },
  (run) => check_verdicts(run("a.txt"), 0, "ok 1 - a.txt: a.txt", "1..1"),
);
option(
  [["-l", "list"], ["--list-file", "list"], { key: { files: ["b*.tap"] } }],
  { ...RECORDINGS, list: "# a.tap\nb.tap\n" },
  (run) => check_verdicts(run(), 0, "ok 1 - b.tap: recorded", "1..1"),
);

const FOUND = ["src/a.test.ts", "t/b.t", "t/deep/t-c.mjs", "t/t-d.ts", "t/t0001.js"];
const NOT_FOUND = ["t/helper.ts", "t/fixtures/t-e.ts", "dist/f.test.js", ".hidden/g.test.ts"];
option(
  [["--dry-run"]],
  Object.fromEntries([...FOUND, ...NOT_FOUND].map((file) => [file, FAILING])),
  (run) => {
    check_verdicts(run(), 0, ...FOUND);
    check_verdicts(run("t/deep", "t/helper.ts", "src/*.ts"), 0, FOUND[0], FOUND[2], "t/helper.ts");
  },
);

option(
  [["--timeout", "0.1"], { key: { timeout: 0.1 } }],
  { "a.mjs": 'setTimeout(() => console.log("ok 1\\n1..1"), 60_000);' },
  (run) => {
    const { stdout, status } = run("a.mjs");
    check_match(stdout, /^not ok 1 - a\.mjs: timed out/m);
    check_eq(status, 1);
  },
);

option(
  [
    ["-r", "2"],
    ["--run", "1-3,!o?e,!thr*"],
    { env: { TAPCHECK_RUN: "two" } },
    ["--skip", "a.1,a.3"],
  ],
  { "a.mjs": THREE },
  (run) =>
    check_verdicts(
      run("a.mjs"),
      0,
      "ok 1 - a.mjs: one # SKIP",
      "ok 2 - a.mjs: two",
      "ok 3 - a.mjs: three # SKIP",
      "1..3",
    ),
);
option([["--run", "nothing"]], { "a.mjs": THREE }, (run) => check_eq(run("a.mjs").status, 1));
option(
  [["-i"], ["--immediate"], { env: { TAPCHECK_IMMEDIATE: "1" } }, { key: { immediate: true } }],
  { "a.mjs": STOPS, "b.tap": RECORDED },
  (run) => {
    const { stdout, status } = run("-j", "1", "a.mjs", "b.tap");
    check_eq(
      [verdicts(stdout).filter((line) => line.includes("ok ")), status],
      [["not ok 1 - a.mjs: fails"], 1],
    );
  },
);
option(
  [["--skip", "b c*"], { env: { TAPCHECK_SKIP: "b,c*" } }, { key: { skip: ["b", "c*"] } }],
  RECORDINGS,
  (run) =>
    check_verdicts(
      run("a.tap", "b.tap", "c.tap"),
      0,
      "ok 1 - a.tap: recorded",
      "ok 2 - b.tap # SKIP --skip",
      "ok 3 - c.tap # SKIP --skip",
      "1..3",
    ),
);
option([["--failed"]], { "t/t-a.mjs": PASSING, "t/t-b.mjs": FAILING }, (run) => {
  check_verdicts(run(), 1, "ok 1 - t/t-a.mjs: passes", "not ok 2 - t/t-b.mjs: fails", "1..2");
  check_verdicts(run(), 1, "not ok 1 - t/t-b.mjs: fails", "1..1");
});

option([["--shuffle", "7"], { key: { shuffle: 7 } }], RECORDINGS, (run) => {
  const [first, second] = [1, 2].map(() => run("-j", "1", "--reporter", "json", "*.tap"));
  const order = (result) => events(result, "file-start").map(({ file }) => file);
  check_eq(events(first, "run-start")[0].seed, 7);
  check_eq(order(first), order(second));
  check_eq(order(first).toSorted(), Object.keys(RECORDINGS));
  check(order(first).join() !== Object.keys(RECORDINGS).join());
});
option([["--shuffle"]], RECORDINGS, (run) =>
  check_match(run("a.tap").stdout, /^# shuffled with seed \d+$/m),
);

const THIRD_FAILS = program(
  'fs.appendFileSync("runs", "x");',
  'TEST("a", () => check(fs.statSync("runs").size !== 3));',
);
option([["--stress", "2"]], { "a.mjs": THIRD_FAILS }, (run, user) =>
  check_eq([run("a.mjs").status, user.read("runs")], [0, "xx"]),
);
option([["--stress"]], { "a.mjs": THIRD_FAILS }, (run, user) => {
  check_eq([run("-j", "1", "--tee", "out", "a.mjs").status, user.read("runs")], [1, "xxx"]);
  check_match(user.read("out/a.mjs.tap"), /^not ok 1 - a$/m);
});

option([["--shard", "2/3"]], RECORDINGS, (run) => {
  const result = run("--reporter", "json", "*.tap");
  const [{ files, shard }] = events(result, "run-start");
  check_eq([files, shard], [["b.tap", "e.tap", "h.tap"], "2/3"]);
  check_eq(run("a.tap").status, 0);
});
option([["--junit", "out/a.xml"], { key: { junit: "out/a.xml" } }], RECORDINGS, (run, user) => {
  run("a.tap");
  check_match(user.read("out/a.xml"), /<testcase [^>]*name="recorded"/);
});
option([["--tee", "out"], { key: { tee: "out" } }], SUITE, (run, user) => {
  run("t/t-b.ts");
  check_eq(verdicts(user.read("out/t/t-b.ts.tap")), ["not ok 1 - counts <&>", "1..1"]);
  check_eq(user.read("out/t/t-b.ts.err"), "a warning\n");
});

const COUNTS = program(
  'import { count } from "../count.ts";',
  "TEST(`file ${count()}`, () => check(true));",
);
const SHARED = {
  "count.ts": "let n = 0; export const count = () => ++n;",
  "t/t-a.ts": COUNTS,
  "t/t-b.ts": COUNTS,
};
option([["--no-isolate"], { key: { isolate: false } }], SHARED, (run) =>
  check_verdicts(run("-j", "1"), 0, "ok 1 - t/t-a.ts: file 1", "ok 2 - t/t-b.ts: file 2", "1..2"),
);
const TELLS_PID = program(
  'TEST("a", () => check(true));',
  'fs.appendFileSync("pids", `${process.pid} `);',
);
option(
  [{ key: {} }, { key: { isolate: true } }],
  { "t/t-a.mjs": TELLS_PID, "t/t-b.mjs": TELLS_PID },
  (run, user) => {
    check_eq(run("-j", "1").status, 0);
    check_eq(new Set(user.read("pids").trim().split(" ")).size, 2);
  },
);

/** Whether the project's cache holds this text. */
function isCached(user, text) {
  const cache = user.at("node_modules/.cache/tapcheck");
  return (
    fs.existsSync(cache) &&
    fs
      .readdirSync(cache, { recursive: true })
      .map((name) => path.join(cache, name))
      .some((file) => fs.statSync(file).isFile() && fs.readFileSync(file).includes(text))
  );
}
const COMPILED = {
  "a.ts": program('const text: string = "in the source";', 'TEST("a", () => check(text));'),
};
option([["--no-cache"], { key: { cache: false } }], COMPILED, (run, user) =>
  check_eq([run("a.ts").status, isCached(user, "in the source")], [0, false]),
);
option([{ key: { cache: true } }], COMPILED, (run, user) =>
  check_eq([run("a.ts").status, isCached(user, "in the source")], [0, true]),
);
option(
  [{ env: { TSX_TSCONFIG_PATH: "other.json" } }],
  {
    "other.json": '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
    "src/one.ts": "export const one = 1;",
    "a.ts": program('import { one } from "@/one";', 'TEST("a", () => check(one));'),
  },
  (run) => check_verdicts(run("a.ts"), 0, "ok 1 - a.ts: a", "1..1"),
);

option([["--update"], { env: { TAPCHECK_UPDATE: "1" } }], { "a.mjs": SNAPSHOT }, (run, user) => {
  check_eq([user.node(["a.mjs"]).status, user.has("a.mjs.snap")], [1, false]);
  check_eq([run("a.mjs").status, user.has("a.mjs.snap")], [0, true]);
  check_eq(user.node(["a.mjs"]).status, 0);
});
option(
  [["--debug"], { env: { TAPCHECK_DEBUG: "1" } }, { key: { debug: true } }],
  { "a.mjs": KEEPS },
  (run, user) => {
    run("a.mjs");
    checkKept(user);
  },
);
option([["--version"]], {}, (run) => {
  const { version } = JSON.parse(fs.readFileSync(path.join(ROOT, "package.json"), "utf8"));
  check_verdicts(run(), 0, version);
});
option([["-h"], ["--help"]], {}, (run) => {
  const { stdout, status } = run();
  check_match(stdout, "--reporter");
  check_eq(status, 0);
});

for (const [flag, variable, value, source, judge] of [
  [
    "--run=2",
    "TAPCHECK_RUN",
    "2",
    THREE,
    (run) =>
      check_verdicts(run, 0, "ok 1 - one # SKIP", "ok 2 - two", "ok 3 - three # SKIP", "1..3"),
  ],
  [
    "--immediate",
    "TAPCHECK_IMMEDIATE",
    "1",
    STOPS,
    (run) => check_verdicts(run, 1, "not ok 1 - fails", "1..1"),
  ],
  ["--update", "TAPCHECK_UPDATE", "1", SNAPSHOT, (_, user) => check(user.has("a.mjs.snap"))],
  ["--debug", "TAPCHECK_DEBUG", "1", KEEPS, (_, user) => checkKept(user)],
]) {
  TEST(`a program under plain Node takes ${flag} and ${variable}`, () => {
    const [first, second] = [1, 2].map(() => project({ "a.mjs": source }));
    judge(first.node(["a.mjs", flag]), first);
    judge(second.node(["a.mjs"], { env: { [variable]: value } }), second);
  });
}

TEST("under prove, diagnostics go to standard error unless it is verbose", () => {
  const user = project({ "a.mjs": FAILING });
  check_match(user.node(["a.mjs"], { env: { HARNESS_ACTIVE: "1" } }).stderr, "failed at a.mjs:2");
  check_eq(
    user.node(["a.mjs"], { env: { HARNESS_ACTIVE: "1", HARNESS_IS_VERBOSE: "1" } }).stderr,
    "",
  );
});

option([{ env: { FORCE_COLOR: "1" } }], RECORDINGS, (run) =>
  check_match(run("--reporter", "pretty", "a.tap").stdout, "\x1b[32m"),
);
TEST("a terminal gets the pretty report, in colour unless NO_COLOR is set", () => {
  const user = project(RECORDINGS);
  const onTerminal = (command, env) =>
    user.run("script", ["-qec", command, "/dev/null"], { env: { TERM: "xterm", ...env } });
  if (onTerminal("true").status !== 0) return test_skip("no script command to make a terminal");
  const command = `"${process.execPath}" "${BIN}" a.tap`;
  check_match(onTerminal(command).stdout, "\x1b[32m");
  const plain = onTerminal(command, { NO_COLOR: "1" }).stdout;
  check_match(plain, "1 passed");
  check(!plain.includes("\x1b[32m") && !plain.includes("1..1"));
});

for (const flag of ["-w", "--watch"]) {
  await TEST(`${flag} reruns a file when what it imports changes`, async () => {
    const user = project({
      "name.ts": 'export default "before";',
      "t/t-a.ts": program('import name from "../name.ts";', "TEST(name, () => check(true));"),
    });
    const { prints } = user.start([flag]);
    check(await prints("ok 1 - t/t-a.ts: before"));
    const change = () => user.write({ "name.ts": 'export default "after";' });
    check(await prints("ok 1 - t/t-a.ts: after", change));
  });
}
