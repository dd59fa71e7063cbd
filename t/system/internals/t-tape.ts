// The shape of tape's private parts.
import { createRequire } from "node:module";
import { Writable } from "node:stream";
import { check, check_eq, TEST, test_done } from "tapcheck";
import { TEST_START, watchTape } from "../../../src/system/internals/tape.ts";
import { lines, project } from "../../lib/project.ts";

await TEST("tape's results, its tests and its default stream are where we look", async () => {
  const seen = [];
  let stack = "";
  const onTest = (test, results) => {
    test.on("prerun", () => seen.push([test.name, Boolean(test._skip)]));
    test.on("result", ({ operator }) => seen.push([operator, results.count]));
  };
  const output = () => new Writable({ write: (_text, _encoding, done) => done() });
  check(watchTape(import.meta.filename, onTest, output));
  const harness = createRequire(import.meta.url)("tape").createHarness();
  harness.createStream();
  harness.skip("later", () => {});
  harness("now", (t) => {
    stack = new Error().stack;
    t.equal(1, 1);
    t.end();
  });
  await new Promise((done) => harness.onFinish(done));
  check_eq(seen, [
    ["later", true],
    ["now", false],
    ["equal", 0],
  ]);
  check(stack.split("\n").some((line) => TEST_START.test(line)));
});

TEST("a tape that is laid out otherwise is read as plain TAP, and the report says so", () => {
  const { stdout, status } = project({
    "node_modules/tape/index.js": lines('console.log("ok 1 - own\\n1..1");'),
    "a.test.cjs": 'require("tape");',
  }).tapcheck(["--reporter=pretty"]);
  check_eq([stdout.includes("read as plain TAP"), status], [true, 0]);
});

test_done();
