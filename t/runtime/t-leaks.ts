// A program that leaves something open and never calls test_done().
import { check_eq, check_int, check_match, TEST, test_done, test_timeout } from "tapcheck";
import { BIN, program, project, verdicts } from "../lib/project.ts";

const SERVER = 'process.getBuiltinModule("http").createServer().listen(0, "127.0.0.1")';
const PASSES = 'TEST("a", () => check(true));';

// They all spend their time waiting, so they overlap.
test_timeout(120_000);
const run = (args, ...lines) =>
  project({ "t.mjs": program(...lines) }).start([...args, "t.mjs"]).ended;

for (const [how, args] of [
  ["alone", []],
  ["under the command", [BIN]],
  ["in a shared process", [BIN, "--no-isolate"]],
  ["with modules of its own", [BIN, "--isolate", "modules"]],
]) {
  for (const [open, name] of [
    [SERVER, /left open: .*a server listening on port \d+/],
    ["setInterval(() => {}, 100)", /left open: Timeout/],
  ]) {
    TEST(`a test that throws before it closes fails once, ${how}: ${name.source}`, async () => {
      const { stdout, status } = await run(
        args,
        `await TEST("a", async () => { ${open}; throw new Error("boom"); });`,
      );
      check_eq([stdout.match(/^not ok/gm), status], [["not ok"], 1]);
      check_match(stdout, name);
    });
  }
}

for (const open of [SERVER, "setInterval(() => {}, 100)"]) {
  TEST(`a passing file fails for what it left open: ${open}`, async () => {
    const { stdout, status } = await run([], `${open};`, PASSES);
    check_match(stdout, /^not ok 2 - the tests are over, but these were left open: .*\n1..2\n$/m);
    check_int(status, "==", 1);
  });
}

TEST("a clean-up of the file gets to close its server", async () => {
  const result = await run(
    [],
    `const server = ${SERVER}; test_when_finished(() => server.close());`,
    PASSES,
  );
  check_eq([result.stdout, result.status], ["ok 1 - a\n1..1\n", 0]);
});

TEST("a slow set-up after a failure loses no test, and keeps its server", async () => {
  const { stdout } = await run(
    [],
    `const server = ${SERVER};`,
    "for (const pause of [0, 4500]) { await sleep(pause);",
    '  TEST("a", () => check(pause > 0 && server.listening)); }',
    "server.close();",
  );
  check_eq(verdicts(stdout), ["not ok 1 - a", "ok 2 - a", "1..2"]);
});

TEST("a program that hangs beside a server does not pass", async () => {
  const { stdout } = await run([], `${SERVER};`, PASSES, "await new Promise(() => {});");
  check_match(stdout, /^not ok 2 - the program awaits a promise that never settles/m);
});

TEST("the command's time-out is one failure", async () => {
  const { stdout } = await run(
    [BIN, "--timeout", "5"],
    'await TEST("a", async () => check(true)); await sleep(100_000);',
  );
  check_eq(stdout.match(/^not ok/gm), ["not ok"]);
});

test_done();
