// A test framework must not be its own only judge. This uses node:assert, exit codes and prove.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";

const BIN = "bin/tapcheck.cjs";
const tapcheck = (args, input) =>
  spawnSync(process.execPath, [BIN, ...args], {
    encoding: "utf8",
    input,
    env: { ...process.env, GITHUB_ACTIONS: "" },
  });

const tour = tapcheck(["--raw", "examples/tour/tour.ts"]);
assert.equal(tour.stdout, readFileSync("examples/tour/tour.tap", "utf8"));
assert.equal(tour.status, 1);

assert.equal(tapcheck(["examples"]).status, 0);
assert.equal(tapcheck(["--raw", "t/fixtures/mixed.ts"]).status, 1);
const flat = tapcheck(["t/fixtures/mixed.ts"]);
assert.equal(flat.status, 1);
assert.match(
  flat.stdout,
  /^ok 1 .*\n#.*\nnot ok 2 .*fails\nnot ok 3 .* # TODO\nok 4 .* # SKIP\n1\.\.4\n/,
);
for (const tap of ["", "ok 1\n", "1..2\nok 1\n", "1..1\nnot ok 1\n", "1..1\nok 1\nBail out!\n"]) {
  assert.equal(tapcheck(["-"], tap).status, 1, JSON.stringify(tap));
}

const prove = (...args) =>
  spawnSync("prove", ["--ext", ".ts", "--exec", `node ${BIN} --raw`, ...args], {
    encoding: "utf8",
  });
const mixed = prove("t/fixtures/mixed.ts");
if (mixed.error) {
  console.log("outside judge: the transcript and the exit codes hold; prove is not installed");
} else {
  assert.match(mixed.stdout, /Failed test: +2\n/);
  assert.equal(prove("examples/strbuf/t-strbuf.ts", "examples/http-client/t-client.ts").status, 0);
  console.log("outside judge: the transcript, the exit codes and prove agree");
}
