// Finding files on Windows: backslashes, drives and case.
import fs from "node:fs";
import { check_eq, check_match, TEST, test_done, test_skip, test_when_finished } from "tapcheck";
import { BIN, check_transcript, FAILING, PASSING } from "../lib/project.ts";
import { check_run, scratch } from "./scratch.ts";

const FILES = { "t/t-a.ts": PASSING, "t/slow/t-b.ts": FAILING };

TEST("a failure is located with forward slashes", () => {
  const run = scratch(FILES).tapcheck();
  check_run(run, 1, "not ok 1 - t/slow/t-b.ts: fails", "ok 2 - t/t-a.ts: passes");
  check_match(run.stdout, 'check "1 == 2" failed at t/slow/t-b.ts:2');
});

TEST("paths, globs and --skip may have backslashes, and any case", () => {
  const { tapcheck, at } = scratch(FILES);
  for (const args of [
    [".\\t\\t-a.ts"],
    ["T\\T-A.TS", "t/t-a.ts"],
    ["t\\*.ts"],
    [at("t/*.ts")],
    [`${at("").toUpperCase()}\\t\\*.TS`],
    ["--skip", "t\\slow"],
    ["--skip", "T\\Slow\\*.ts"],
  ])
    check_transcript(tapcheck(["--dry-run", ...args]), 0, "t/t-a.ts");
});

TEST("a glob may be on another drive", () => {
  if (!fs.existsSync("D:\\")) return test_skip("no drive D:");
  const folder = fs.mkdtempSync("D:\\tapcheck (x86) ");
  test_when_finished(() => fs.rmSync(folder, { recursive: true }));
  fs.writeFileSync(`${folder}\\a.ts`, 'console.log("ok 1 - far\\n1..1" as string);');
  const run = scratch({}).tapcheck([`${folder}\\*.ts`]);
  check_run(run, 0, `ok 1 - ${folder.replace("\\", "/")}/a.ts: far`);
});

TEST("--failed remembers, whatever the case of the drive letter", () => {
  const { tapcheck, node, root } = scratch(FILES);
  tapcheck();
  const lower = root[0].toLowerCase() + root.slice(1);
  const program = `process.cwd = () => ${JSON.stringify(lower)}; process.argv.splice(1, 0, "tapcheck"); require(${JSON.stringify(BIN)});`;
  const run = node(["--input-type=commonjs", "-e", program, "--", "--failed", "--dry-run"]);
  check_eq([run.stdout, run.stderr], ["t/slow/t-b.ts\n", ""]);
});

TEST("--tee and --junit write below backslashed directories", () => {
  const { tapcheck, read } = scratch(FILES);
  tapcheck(["--tee", "out\\raw", "--junit", "out\\junit.xml"]);
  check_match(read("out/raw/t/slow/t-b.ts.tap"), "not ok 1 - fails");
  check_match(read("out/junit.xml"), 'file="t/slow/t-b.ts"');
});

test_done();
