// Other people's TAP producers, for real.
import fs from "node:fs";
import {
  check_eq,
  check_int,
  check_match,
  TEST,
  test_done,
  test_have_prereq,
  test_skip,
} from "tapcheck";
import { threadProject } from "../../lib/in-thread.ts";
import { eventsIn, lines, verdicts } from "../../lib/project.ts";

const failureOf = (run) => eventsIn(run.stdout).find((event) => event.status === "fail");

TEST("Perl's Test::More, with a subtest", () => {
  if (!test_have_prereq("PROVE")) return test_skip("no Perl");
  const source = lines(
    "use Test::More;",
    "subtest outer => sub { is(1, 2, 'inner'); done_testing };",
    "TODO: { local $TODO = 'later'; ok(0, 'known') }",
    "done_testing;",
  );
  const run = threadProject({ "t/a.t": source }).tapcheck();
  check_eq(
    [verdicts(run.stdout), run.status],
    [["not ok 1 - t/a.t: outer", "not ok 2 - t/a.t: known # TODO later", "1..2"], 1],
  );
  check_match(run.stdout, /^# +not ok 1 - inner$[\s\S]*expected: '2'/m);
});

TEST("node:test, with nesting and YAML", () => {
  const source = lines(
    'import assert from "node:assert"; import { describe, it } from "node:test";',
    'describe("outer", () => { it("fine", () => {}); it("inner", () => assert.equal(1, 2)); });',
    'it("plain", () => {});',
  );
  const { tapcheck } = threadProject({ "a.test.ts": source });
  const run = tapcheck(["--no-isolate"]);
  check_eq(
    [verdicts(run.stdout), run.status],
    [["not ok 1 - a.test.ts: outer", "ok 2 - a.test.ts: plain", "1..2"], 1],
  );
  check_match(run.stdout, /^# failed subtest: inner$/m);
  check_match(run.stdout, /^# +expected: 2$/m);
  const { reason, location } = failureOf(tapcheck(["--reporter=json"]));
  check_eq([reason, location], ["assert.equal failed", { file: "a.test.ts", line: 2 }]);
});

TEST("tape", () => {
  const source = lines(
    `import test from ${JSON.stringify(import.meta.resolve("tape"))};`,
    'test("t", (t) => { t.ok(1, "fine"); t.equal(1, 2, "same"); t.end(); });',
  );
  const { tapcheck } = threadProject({ "a.test.mjs": source });
  const run = tapcheck();
  check_eq(
    [verdicts(run.stdout), run.status],
    [["ok 1 - a.test.mjs: fine", "not ok 2 - a.test.mjs: same", "1..2"], 1],
  );
  check_match(run.stdout, /^# +actual: +1$/m);
  check_eq(failureOf(tapcheck(["--reporter=json"])).location, { file: "a.test.mjs", line: 2 });
});

TEST("shell scripts: by #! line, by extension, and as an executable", () => {
  if (!test_have_prereq("POSIX")) return test_skip("no shell");
  const body = 'echo "ok 1 - $1"; echo 1..1\n';
  const { tapcheck, at } = threadProject({
    hashbang: `#!/usr/bin/env sh\r\n${body}`,
    "b.sh": body,
    executable: body,
    data: body,
  });
  fs.chmodSync(at("executable"), 0o755);
  const found = verdicts(tapcheck(["hashbang", "b.sh", "executable", "data", "--", "x"]).stdout);
  check_match(found[1], /^not ok 2 - data: cannot run it: .*--exec/);
  check_eq(found.toSpliced(1, 1), [
    "ok 1 - b.sh: x",
    "ok 3 - executable: x",
    "ok 4 - hashbang: x",
    "1..4",
  ]);
});

TEST("--exec takes a command with quoted words, and a missing one is a failure", () => {
  const { tapcheck } = threadProject({
    "my runner.cjs": 'console.log("ok 1 - " + process.argv[2] + "\\n1..1")',
    "a.txt": "",
  });
  check_match(
    tapcheck(["--exec", `"${process.execPath}" 'my runner.cjs'`, "a.txt"]).stdout,
    /^ok 1 - a.txt: a.txt$/m,
  );
  const missing = tapcheck(["--exec", "no-such-program", "a.txt"]);
  check_match(missing.stdout, /^not ok 1 - a.txt: cannot run no-such-program: no such program$/m);
  check_int(missing.status, "==", 1);
});

test_done();
