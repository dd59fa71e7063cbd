// The harness's own verdict on any TAP.
import { check, check_eq, check_int, check_match, TEST, test_done } from "tapcheck";
import { readTap } from "../../lib/verdict.ts";

const V14 = "TAP version 14\n";
const nested = (depth) => `${" ".repeat(4 * depth)}ok 1\n`;

for (const [tap, problem] of [
  ["", "no output"],
  ["#@ loaded 3\n", "no output"],
  ["junk\n", "no tests and no plan"],
  ["ok 1\n", "no plan"],
  ["ok 1\r1..1\r", "its lines end in CR alone; TAP needs LF or CRLF"],
  ["1..2\nok 1\n", "planned 2 tests but ran 1"],
  ["1..1\nok 1\n1..1\n", "more than one plan"],
  ["ok 1\n1..2\nok 2\n", "a test after the plan"],
  ["1..0\nok 1\n", "a test after the plan"],
  ["ok 2\nok 1\n1..2\n", "test 1 is numbered 2"],
  ["ok 1\n1..1 junk\n", "no plan"],
  ["ok 1\n1..1\n  Bail out! # why\n", "bailed out: why"],
  ["TAP version 15\nok 1\n1..1\n", "unknown TAP version 15"],
  ["ok 1\nTAP version 13\n1..1\n", "a TAP version line that is not first"],
  ["TAP version 13\n1..1\nok 1\n  ---\n  a: 1\n", "a YAML block is not closed"],
  [
    "TAP version 13\npragma +strict\njunk\nok 1\n1..1\n",
    "a line that is not TAP, under pragma +strict",
  ],
  ["1..1\nok 1\n    not ok 1 - lost\n", 'the subtest "lost" failed'],
  [`${nested(65)}ok 1\n1..1\n`, "subtests are nested more than 64 deep"],
  [`ok 1 - ${"x".repeat(2 ** 20)}\n1..1\n`, "a test line is longer than 1048576 characters"],
  ["not ok 1 # SKIP\n1..1\n", undefined],
  ["not ok 1 # todos\n1..1\n", undefined],
  ["not ok 1 - a # b # TODO\n1..1\n", undefined],
  ["not ok 1 - a \\# TODO\n1..1\n", undefined],
  ["1..2\nok 1\n# 10%\r50%\u2028\nnot ok 2\n", undefined],
  ["\x1b[31mnot ok\x1b[0m 1\n1..1\n", undefined],
  ["        not ok 1\n    ok 1\nok 1\n1..1\n", undefined],
  ["1..1\nnot \nok 1\n", undefined],
  ["1..1\nnot\n ok 1\n", undefined],
  ["1..1\nnot\nok 1\n", 'a line that holds only "not" comes before a line of TAP'],
  ["TAP version 13\n1..1\n  not ok 1\nok 1\n", undefined],
  [`${V14}1..1\nnot ok 1 - opens https://example.com/page.html#todo\n`, undefined],
  [`${V14}1..1\nnot ok 1 - page#top # TODO\n`, undefined],
  [`${V14}1..1\nnot ok 1 # TODOs\n`, undefined],
  [`${V14}1..2\nok 2\nok 1\n`, "test 1 is numbered 2"],
  [`${V14}Bail out! \\# and \\\\ and \\x23\n`, "bailed out: # and \\ and \\x23"],
  [`${V14}pragma +strict\n  junk\nok 1\n1..1\n`, "a line that is not TAP, under pragma +strict"],
  [
    `${V14}pragma +strict\npragma -strictly\njunk\nok 1\n1..1\n`,
    "a line that is not TAP, under pragma +strict",
  ],
  [
    `${V14}# Subtest: a\n    ok 1\n    1..1\nok 1 - b\n1..1\n`,
    'the subtest "a" is not ended by a test of that name',
  ],
]) {
  TEST(
    () => check_eq([readTap(tap).status, readTap(tap).problem], ["fail", problem]),
    "red: %j",
    tap.slice(0, 60),
  );
}

const GOOD =
  "TAP version 14\n1..3\nok 1 - é\nnot ok 2 # TODO later\n  ---\n  log: |\n    not ok 9\n    Bail out!\n  ...\nok 3 # skip no\n";

for (const [name, bytes] of Object.entries({
  plain: GOOD,
  "a byte-order mark and CRLF": `\ufeff${GOOD.replaceAll("\n", "\r\n")}`,
  "UTF-16": Buffer.from(`\ufeff${GOOD}`, "utf16le"),
  "big-endian UTF-16 with no mark": Buffer.from(GOOD, "utf16le").swap16(),
  "npm's banner, and no last line break": `\n> p@1 test\n> run\n\n${GOOD.trimEnd()}`,
})) {
  TEST(`green: ${name}`, () => {
    const { status, tests } = readTap(...Array.from(Buffer.from(bytes), (byte) => [byte]));
    check_eq(
      [status, tests.map((test) => [test.status, test.description, test.reason])],
      [
        "pass",
        [
          ["pass", "é", ""],
          ["todo", "", "later"],
          ["skip", "", "no"],
        ],
      ],
    );
  });
}

for (const [body, ...expected] of [
  ["pragma +strict_mode\njunk\nok 1", "pass", "", ""],
  ["pragma +strict\npragma +bail\n\n    ok 1\n    1..1\n  # c\nok 1", "pass", "", ""],
  ["    pragma +strict\n    ok 1\n    1..1\nok 1\njunk", "pass", "", ""],
  ["  not ok means failure\n\tnot ok\n      not ok\nok 1", "pass", "", ""],
  ["not ok 1 # TODO\n# c\n\n  # d\n  ---\n  out: |\n    not ok 7\n  ...", "todo", "", ""],
  [
    "# Subtest: a \\# b\n    ok 1\n    1..1\nok 1 - a \\# b # time=1ms",
    "pass",
    "a # b # time=1ms",
    "",
  ],
  ["ok 1 - a # Skipped: only on Windows", "skip", "a", "only on Windows"],
  ["ok 1 - page.html#skip is a URL", "pass", "page.html#skip is a URL", ""],
  ["ok 1 - page.html#top # SKIP offline", "skip", "page.html#top", "offline"],
  ["ok 1 - #SkIp any case", "skip", "", "any case"],
  ["not ok 1 - a \\\\# todo b \\# c", "todo", "a \\", "b # c"],
  ["ok 1 - a # b # skip", "pass", "a # b # skip", ""],
  ["ok 1 - \\x23", "pass", "\\x23", ""],
  ["not \n\nok 1", "pass", "", ""],
]) {
  TEST(`TAP 14: ${JSON.stringify(body)}`, () => {
    const { status, tests } = readTap(`${V14}${body}\n1..1\n`);
    check_eq(status, "pass");
    check_eq(
      tests.map((test) => [test.status, test.description, test.reason]),
      [expected],
    );
  });
}

TEST("a failure's YAML is read when a comment comes before it", () => {
  const [test] = readTap(`${V14}1..1\nnot ok 1\n# c\n  ---\n  message: why\n  ...\n`).tests;
  check_eq(test.reason, "why");
});

TEST("a todo excuses the subtests below it", () => {
  check_eq(
    readTap(`        not ok 1\n    not ok 1 # TODO\n${nested(64)}ok 1\n1..1\n`).status,
    "pass",
  );
});

TEST("comments after a bare failure are its own", () => {
  check_eq(
    readTap("1..2\nnot ok 1\n# why\nok 2\n").tests.map((test) => test.notes),
    [["why"], []],
  );
});

TEST("a flood keeps its start and its end, and says what it left out", () => {
  const [test] = readTap(
    "# first\n",
    "# noise\n".repeat(200_000),
    `# ${"x".repeat(3e6)}\n# last\nnot ok 1\n1..1\n`,
  ).tests;
  check_eq([test.notes[0], test.notes.at(-1)], ["first", "last"]);
  check_match(test.notes.at(-2), /x\.\.\. \(line truncated\)$/);
  check_int(test.notes.length, "<", 20_000);
  const dropped = Number(/truncated: (\d+) lines/.exec(test.notes.join("\n"))[1]);
  check_int(dropped + test.notes.length - 1, "==", 200_003);
});

TEST("passing tests have a budget for output, and failures do not", () => {
  const { tests } = readTap(
    `# ${"x".repeat(10_000)}\nok\n`.repeat(2000),
    "# why\nnot ok\n1..2001\n",
  );
  check(tests.some((test) => test.notes.at(-1)?.includes("truncated")));
  check_eq([tests.at(-2).notes, tests.at(-1).notes], [[], ["why"]]);
});

test_done();
