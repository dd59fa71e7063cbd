// Starting and ending processes on Windows.
import { spawnSync } from "node:child_process";
import path from "node:path";
import pnpmShim from "@zkochan/cmd-shim";
import npmShim from "cmd-shim";
import { check, check_eq, check_match, TEST, test_done } from "tapcheck";
import { BIN, FAILING, isAlive, PASSING, program, ROOT, until } from "../lib/project.ts";
import { check_run, scratch } from "./scratch.ts";

const HANGING = program(
  'import { spawn } from "node:child_process"; import fs from "node:fs";',
  'const child = spawn(process.execPath, ["-e", "setTimeout(() => {}, 120000)"], { stdio: "ignore" });',
  'fs.writeFileSync("pids", JSON.stringify([process.pid, child.pid]));',
  "for (const end = Date.now() + 120_000; Date.now() < end; );",
);

async function untilGone(pids) {
  await until(() => !JSON.parse(pids).some(isAlive));
  // A process that has ended holds its directory a little longer, and the clean-up must remove that.
  await new Promise((done) => setTimeout(done, 2000));
}

await TEST("--timeout ends a test and its child, even with no taskkill", async () => {
  const { tapcheck, read } = scratch({ "t.mjs": HANGING });
  const run = tapcheck(["--timeout=10", "t.mjs"], { env: { PATH: "C:\\none" }, timeout: 60_000 });
  check_run(run, 1, "not ok 1 - t.mjs: timed out after 10 s; no test finished");
  await untilGone(read("pids"));
});

await TEST("no test outlives a command that is killed", async () => {
  const { start, read, has } = scratch({ "t.mjs": HANGING });
  const running = start([BIN, "t.mjs"]);
  await until(() => has("pids") && read("pids"));
  running.child.kill("SIGKILL");
  await untilGone(read("pids"));
});

for (const [manager, writeShim] of Object.entries({ npm: npmShim, pnpm: pnpmShim })) {
  await TEST(`--exec starts ${manager}'s shim, and no shell reads the arguments`, async () => {
    const name = "t/t-%PATH% & echo ^!.ts";
    const argument = '"& echo oops > made &" %OS%\\';
    const { tapcheck, at, has } = scratch({
      [name]: program(`TEST("a", () => check_str(process.argv[2], ${JSON.stringify(argument)}));`),
    });
    await writeShim(path.join(ROOT, "node_modules/tsx/dist/cli.mjs"), at("bin/tsx"));
    const env = { PATH: `${at("bin")};${path.dirname(process.execPath)}` };
    check_run(tapcheck(["--exec", "tsx", "--", argument], { env }), 0, `ok 1 - ${name}: a`);
    check(!has("made"));
  });
}

TEST("any other batch file is refused", () => {
  const run = scratch({ "t/t-a.ts": PASSING, "own.cmd": "echo %*" }).tapcheck(["--exec", "own"]);
  check_match(run.stdout, /^not ok 1 .*own\.cmd is a batch file/m);
});

TEST("the rerun command gives cmd.exe the same arguments", () => {
  const words = ["a b\\", "%OS%", 'say "a" & b'];
  const { tapcheck, write, root } = scratch({ "t/t-a.ts": FAILING });
  const { stdout } = tapcheck(["--reporter=pretty", "--", ...words]);
  write({ "show.cjs": "console.log(JSON.stringify(process.argv.slice(2)));" });
  const typed = `node show.cjs ${/^rerun: .*? -- (.*)/m.exec(stdout)?.[1]}`;
  const settings = { cwd: root, encoding: "utf8", windowsVerbatimArguments: true };
  check_eq(spawnSync("cmd", ["/c", typed], settings).stdout.trim(), JSON.stringify(words));
});

await TEST("--watch reruns a file when what it imports changes", async () => {
  const { start, write } = scratch({
    "src/name.ts": 'export default "before";',
    "t/t-a.ts": program('import name from "../src/name.ts";', "TEST(name, () => check(1));"),
  });
  const running = start([BIN, "--watch"]);
  await until(() => running.stderr.includes("watching"));
  write({ "src/name.ts": 'export default "after";' });
  await until(() => running.stdout.includes("ok 1 - t/t-a.ts: after"));
});

test_done();
