import { check, check_eq, check_int, check_match, TEST, test_done } from "tapcheck";
import {
  check_refused,
  check_transcript,
  FAILING,
  PASSING,
  program,
  project,
  verdicts,
} from "../lib/project.ts";

const all = (names, content = "") => Object.fromEntries(names.map((name) => [name, content]));

TEST("discovery finds the usual names, outside the usual folders", () => {
  const found = ["a.test.tsx", "src/b.test.mjs", "t/deep/t0001-x.cts", "t/perl.t", "t/t-a.ts"];
  const passedOver = [
    "src/t-shirt.ts",
    "x.t",
    "t/helper.ts",
    "t/t-a.d.ts",
    "t/t-a.ts.snap",
    "t/fixtures/t-b.ts",
    "dist/a.test.js",
    "build/a.test.js",
    ".git/a.test.js",
    "node_modules/p/a.test.js",
  ];
  const { tapcheck } = project(all([...found, ...passedOver]));
  check_transcript(tapcheck(["--dry-run"]), 0, ...found);
  check_transcript(
    tapcheck(["--dry-run", "t/helper.ts", "./t/fixtures", "src/*.{ts,mjs}", "t/../t/helper.ts"]),
    0,
    "src/b.test.mjs",
    "src/t-shirt.ts",
    "t/fixtures/t-b.ts",
    "t/helper.ts",
  );
});

TEST("a list file may be saved in any usual way", () => {
  const list = '# comment\r\n t/t-é.ts \r\n\r\n"t\\t-b.ts"\r\n';
  const { tapcheck, write } = project(all(["t/t-é.ts", "t/t-b.ts", "t/t-c.ts"]));
  for (const saved of [
    list,
    `\ufeff${list}`,
    Buffer.from(`\ufeff${list}`, "utf16le"),
    Buffer.from(list, "utf16le").swap16(),
  ]) {
    write({ list: saved });
    check_transcript(tapcheck(["--dry-run", "-l", "list"]), 0, "t/t-b.ts", "t/t-é.ts");
  }
  write({ list: Buffer.from(list, "latin1"), empty: "\n" });
  check_refused(tapcheck(["-l", "list"]), "not UTF-8");
  check_refused(tapcheck(["-l", "empty"]), "names no files");
});

TEST("--skip leaves out files and single tests", () => {
  const two = program('TEST("a", () => check(1));', 'TEST("b", () => check(0));');
  const { tapcheck } = project({ "t/t-a.ts": two, "t/slow/t-b.ts": FAILING });
  const expected = [
    "ok 1 - t/slow/t-b.ts # SKIP --skip",
    "ok 2 - t/t-a.ts: a",
    "ok 3 - t/t-a.ts: b # SKIP",
    "1..3",
  ];
  check_eq(verdicts(tapcheck(["--skip", "t/slow,t/t-a.ts.2"]).stdout), expected);
  check_eq(verdicts(tapcheck([], { env: { TAPCHECK_SKIP: "t-b* t-a.2" } }).stdout), expected);
  check_transcript(tapcheck(["--dry-run", "--skip=t/slow"]), 0, "t/t-a.ts");
  check_int(tapcheck(["--raw", "--skip=t-a.2", "t/t-a.ts"]).status, "==", 0);
});

const started = (run) =>
  run.stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line))
    .filter((event) => event.type === "file-start")
    .map((event) => event.file);

TEST("the last run decides --failed and who starts first; a damaged memory costs nothing", () => {
  const slow = program('await TEST("slow", async () => check(await sleep(1500) === undefined));');
  const { tapcheck, write } = project({
    "t/t-a.ts": PASSING,
    "t/t-b.ts": FAILING,
    "t/t-c.ts": slow,
  });
  tapcheck();
  check_eq(started(tapcheck(["-j1", "--reporter=json"]))[0], "t/t-c.ts");
  check_transcript(tapcheck(["--failed", "--dry-run"]), 0, "t/t-b.ts");
  write({ "t/t-b.ts": PASSING });
  tapcheck(["--failed"]);
  check_eq(verdicts(tapcheck(["--failed"]).stdout), ["1..0 # SKIP no file failed last time"]);
  write({ "node_modules/.cache/tapcheck/history.json": '{"files": [[1, null]]' });
  check_transcript(tapcheck(["--failed", "--dry-run"]), 0, "t/t-a.ts", "t/t-b.ts", "t/t-c.ts");
});

TEST("--shuffle prints a seed that gives the same order again", () => {
  const names = [..."abcdefghijkl"].map((letter) => `${letter}.tap`);
  const { tapcheck } = project(all(names, "ok\n1..1\n"));
  const first = tapcheck(["--reporter=json", "--shuffle", "*.tap"]);
  const { seed } = JSON.parse(first.stdout.split("\n")[0]);
  check_eq(
    started(tapcheck(["--reporter=json", "--shuffle", String(seed), "*.tap"])),
    started(first),
  );
  check_eq(started(first).toSorted(), names);
  check(started(tapcheck(["--reporter=json", "--shuffle=0", "*.tap"])).join() !== names.join());
  check_match(tapcheck(["--shuffle=7", "*.tap"]).stdout, /^# shuffled with seed 7\nok 1 - a.tap\n/);
});

test_done();
