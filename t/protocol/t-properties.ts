// Seeded property tests, with prove's own parser and tap-parser as foreign judges.
import fc from "fast-check";
import { Parser } from "tap-parser";
import {
  check,
  check_eq,
  check_int,
  TEST,
  test_done,
  test_have_prereq,
  test_msg,
  test_skip,
} from "tapcheck";
import { program, project } from "../lib/project.ts";
import { check_property, hostileText, SEED } from "../lib/property.ts";
import { readTap } from "../lib/verdict.ts";

const PERL = `use TAP::Parser; open my $in, "<", "streams"; local $/; for my $tap (split /\\0/, <$in>, -1) {
  my $parser = TAP::Parser->new({ tap => $tap || "\\n" }); my $bailed = 0;
  while (my $line = $parser->next) { $bailed = 1 if $line->is_bailout }
  printf "[%d,%d,%d,%d,%d]\\n", $bailed || $parser->has_problems ? 1 : 0, $parser->tests_run, scalar $parser->failed, scalar $parser->todo, scalar $parser->skipped;
}`;

/** For each stream, what prove's parser makes of it: [red, tests, failed, todo, skipped]. */
function askProve(streams) {
  const { run } = project({ streams: streams.join("\0") });
  return run("perl", ["-e", PERL])
    .stdout.trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed: SEED, numRuns });

TEST("no text changes the counts of prove, tap-parser or tapcheck", () => {
  const texts = sample(hostileText, 1500);
  const { node, tapcheck } = project({
    "t.mjs": program(
      `for (const text of ${JSON.stringify(texts)}) {`,
      "TEST(text, () => { test_msg(text); process.stdout.write(text); check(1); });",
      "TEST(text, () => { console.log(text); check_str(text, text + 1); test_assert(text, text, false); throw new Error(text); });",
      "TEST(text, () => TEST_TODO(() => false));",
      "TEST(text, () => test_skip(text)); }",
    ),
  });
  const each = texts.length;
  for (const tap of [node(["t.mjs"]).stdout, tapcheck(["t.mjs"]).stdout]) {
    const { count, failures, todo, skip } = Parser.parse(tap).find(
      ([type]) => type === "complete",
    )[1];
    check_eq([count, failures.length, todo, skip], [4 * each, each, each, each]);
    check_eq(readTap(tap).counts, { pass: each, fail: each, todo: each, skip: each });
    if (test_have_prereq("PROVE")) check_eq(askProve([tap]), [[1, 4 * each, each, each, each]]);
  }
});

TEST("any sequence of calls gives TAP whose verdict is the exit status", () => {
  const inside = fc.constantFrom(
    "check(1);",
    "check(1);",
    "check(1);",
    "check(1);",
    "check(0);",
    "test_skip();",
    "TEST_TODO(() => check(0));",
    'console.log("ok");',
    "await sleep(1);",
    "test_when_finished(() => sleep(1));",
    "await check_rejects(Promise.reject());",
  );
  const rare = fc.constantFrom(
    "test_done();",
    "test_plan(2);",
    'test_bail("x");',
    'test_skip_all("x");',
    "check(1);",
    "test_skip();",
    "throw 1;",
    "process.exit(0);",
    "setTimeout(() => check(1));",
    "Promise.reject(1);",
    'TEST("", () => check(1));',
  );
  const body = fc
    .array(fc.oneof({ arbitrary: inside, weight: 12 }, { arbitrary: rare, weight: 1 }), {
      minLength: 1,
      maxLength: 3,
    })
    .map((calls) => calls.join(" "));
  const forms = [
    'await TEST("a", async () => { BODY });',
    'TEST("b", async () => { BODY });',
    'if (TEST_RUN("c")) { BODY }',
    'TEST("d", () => { SYNC });',
  ];
  const test = fc
    .tuple(fc.constantFrom(...forms), body)
    .map(([form, code]) =>
      form.replace("BODY", code).replace("SYNC", code.replaceAll("await ", "")),
    );
  const programs = sample(
    fc.array(fc.oneof({ arbitrary: test, weight: 5 }, { arbitrary: rare, weight: 1 }), {
      maxLength: 4,
    }),
    80,
  );
  const { node, write } = project();
  const runs = programs.map((calls) => {
    write({ "t.mjs": program(...calls) });
    return node(["t.mjs"]);
  });
  const proved = test_have_prereq("PROVE") ? askProve(runs.map((run) => run.stdout)) : undefined;
  for (const [index, { stdout, status }] of runs.entries()) {
    const ours = Number(readTap(stdout).status === "fail");
    const valid = stdout
      .split("\n")
      .every((line) => /^(# |(not )?ok \d|1\.\.\d|Bail out!|$)/.test(line));
    if (!check_eq([ours, proved?.[index][0] ?? ours, valid], [status, status, true]))
      test_msg([...programs[index], stdout].join("\n"));
  }
  check_int(runs.filter((run) => run.status === 0).length, ">", 10);
  check_int(runs.filter((run) => run.status === 1).length, ">", 10);
});

const oddLine = fc.constantFrom(
  "not ok",
  "ok 1",
  "ok 3",
  "not ok # TODO",
  "not ok # SKIP",
  "not ok # todos",
  "not ok \\# TODO",
  "not ok a # b # TODO",
  "ok # SKIP é",
  "okay",
  "ok1",
  "not  ok",
  "not",
  "not ",
  "  not",
  " ok",
  "not ok a#TODO",
  "not ok a#b # TODO",
  "not ok \\\\# TODO",
  "not ok #TODO-later",
  "ok # Skipped",
  "pragma +strict",
  "pragma -strict",
  "pragma -strict_mode",
  "pragma -strict, +strict",
  "pragma -strict now",
  "TAP version 13",
  "junk",
  " ",
  "  # c",
  "  not ok 1",
  "# Subtest: a",
  "1..0",
  "1..1",
  "1..2",
  "1..2 x",
  "1..2 # c",
  "1..0 # SKIP",
  "1..0 x",
  "Bail out!",
  "  Bail out!",
  "# 😀",
  "junk\rok",
  "",
  "    not ok 1",
  "    ok 1",
  "    1..1",
  "  ---\n  a: 1\n  ...",
  "  ---\n  log: |\n    Bail out!\n  ...",
);
/** A sound stream with a few odd lines put in, and a plan that may count them. */
const stream = fc
  .tuple(
    fc.constantFrom("", "TAP version 13\n", "TAP version 14\n", "TAP version 13\npragma +strict\n"),
    fc.array(fc.oneof(fc.constant("ok"), oddLine), { maxLength: 4 }),
    fc.constantFrom(0, 1, 2),
    fc.constantFrom("\n", "\r\n"),
  )
  .map(([version, body, where, end]) => {
    const plan = `1..${body.filter((line) => /^(not )?ok\b/.test(line)).length}`;
    return (
      version + [[plan, ...body], [...body, plan], body][where].map((line) => line + end).join("")
    );
  });

TEST("the verdict does not depend on how the bytes are chunked", () =>
  check_property(
    500,
    [stream, fc.array(fc.nat(60)), fc.constantFrom("utf8", "utf16le")],
    (tap, cuts, encoding) => {
      const bytes = Buffer.from(tap, encoding);
      const edges = [0, ...cuts.toSorted((a, b) => a - b), Infinity];
      return [
        readTap(...edges.slice(1).map((end, index) => bytes.subarray(edges[index], end))),
        readTap(bytes),
      ];
    },
  ),
);

/** prove knows TAP 13 at most. A plan's comment is newer, as is what strict TAP allows. */
const ONLY_IN_14 = /^1\.\.\d # c|\+strict/m;

TEST("the harness is red wherever prove is", () => {
  if (!test_have_prereq("PROVE")) return test_skip("no prove");
  // Only prove minds the CR of a CRLF.
  const streams = sample(stream, 6000)
    .map((tap) => tap.replaceAll("\r\n", "\n"))
    .filter((tap) => !(tap.startsWith("TAP version 14") && ONLY_IN_14.test(tap)));
  const red = askProve(streams.map((tap) => tap.replace(/^TAP version 14/, "TAP version 13"))).map(
    ([verdict]) => verdict === 1,
  );
  check_eq(
    streams.filter((tap, index) => red[index] && readTap(tap).status !== "fail").slice(0, 5),
    [],
  );
  check(red.includes(true) && red.includes(false));
});

test_done();
