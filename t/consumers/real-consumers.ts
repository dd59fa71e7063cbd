// Pipes a passing and a failing run into the real tools. They are too heavy for `npm test`:
//
//     apt-get install perl meson automake tappy python3-yaml python3-more-itertools
//     npm ci --prefix t/consumers/tools --ignore-scripts
//     node bin/tapcheck.cjs t/consumers/real-consumers.ts
import fs from "node:fs";
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { Parser } from "tap-parser";
import { check, check_eq, check_match, TEST, test_done, test_group, test_timeout } from "tapcheck";
import { lines, project, ROOT } from "../lib/project.ts";
import { GREEN, RED } from "./sample.ts";

test_timeout(300_000);

const TOOLS = path.join(import.meta.dirname, "tools", "node_modules");
/** faucet looks for tape as it starts. */
const PATH = [
  path.join(TOOLS, ".bin"),
  path.join(ROOT, "node_modules", ".bin"),
  process.env.PATH,
].join(path.delimiter);

/** The first failure's name, its two values, and then the next test's name. */
const VALUES = /brews(?:(?!awkward)[\s\S])*tea(?:(?!awkward)[\s\S])*jam[\s\S]*awkward/;
const CRASH = /t-b\.ts[\s\S]*exited with status 1/;
const MESON = lines(
  "project('sample')",
  "test('all', find_program('cat'), args: files('run.tap'), protocol: 'tap')",
);
const AUTOMAKE =
  'sh "$(automake --print-libdir)/tap-driver.sh" --test-name all --log-file all.log --trs-file all.trs -- cat run.tap';

/** Each tool: the reporters that it reads, its command, and what it must print of each run. */
const CONSUMERS = {
  "tap-spec": {
    tap13: {
      green: [/total: +3\n +passing: +3\n +duration/],
      // It counts a todo as failing, but does not fail for one.
      red: [/total: +7\n +passing: +3\n +failing: +4\n/, VALUES, CRASH, "no kettle"],
    },
  },
  faucet: {
    tap13: { green: ["✓ t/t-a.ts", "✓ t/t-b.ts"], red: ["⨯ fail  3", VALUES, CRASH, "no kettle"] },
  },
  "tap-xunit": {
    tap13: {
      green: [/tests="2" failures="0".* name="t\/t-a.ts"[\s\S]*tests="1" failures="0"/],
      red: ['tests="6" skipped="2" failures="2"', 'tests="1" failures="1"', VALUES, "no kettle"],
    },
  },
  "tap-junit --output out && cat out/tap.xml || { cat out/tap.xml; exit 1; }": {
    tap13: {
      green: ['tests="3" skipped="0" failures="0"'],
      // It counts a todo among the failures, but does not fail for one.
      red: ['tests="7" skipped="1" failures="4"', VALUES, CRASH, "no kettle"],
    },
  },
  "tap-mocha-reporter spec": Object.fromEntries(
    ["tap13", "tap14"].map((reporter) => [
      reporter,
      {
        green: [/3 passing.*\n\s*$/],
        red: [
          /2 passing.*\n +2 pending\n +3 failing/,
          /1\) .*brews:\n\n.*\n.*\n\n *- "tea"\n *\+ "jam"\s+at t\/t-a.ts:4/,
          "no kettle",
        ],
      },
    ]),
  ),
  "tap-arc": {
    tap13: {
      green: [/total: +3\npassing: +3\n/],
      red: [/total: +7\n.*\nfailing: +3\nskipped: +1\ntodo: +1\n/, VALUES, "(t/t-a.ts:4)", CRASH],
    },
  },
  "tap --disable-coverage --allow-empty-coverage --reporter base run.tap": {
    tap13: {
      green: [/Asserts: +3 pass +0 fail/],
      red: [/Asserts: +2 pass +3 fail +1 skip +1 todo/, VALUES],
    },
    tap14: {
      green: [/Asserts: +3 pass +0 fail/],
      red: [/Asserts: +2 pass +3 fail +1 skip +1 todo/, VALUES],
    },
  },
  "tappy 2>&1": {
    tap13: {
      green: [/Ran 3 tests.*\n\nOK\n/],
      red: ["Ran 7 tests", "FAILED (failures=3, skipped=1, expected failures=1)", "brews"],
    },
  },
  "prove --verbose --exec cat run.tap": {
    tap: {
      green: ["Tests=3,"],
      red: [/Tests: 7 Failed: 3\)\n +Failed tests: +2, 4, 7\nFiles/, /tea.*\n.*jam.*\n.*brews/],
    },
    tap13: {
      green: ["Tests=3,"],
      red: [/Tests: 7 Failed: 3\)\n +Failed tests: +2, 4, 7\nFiles/, VALUES],
    },
  },
  "meson setup build >/dev/null && meson test -C build --verbose || { cat build/meson-logs/testlog.txt; exit 1; }":
    {
      tap13: {
        green: ["3 subtests passed"],
        red: ["3/6 subtests passed", /mends.*EXPECTEDFAIL/, VALUES],
      },
    },
  // The driver's own status is always 0: make judges by this file.
  [`${AUTOMAKE} && cat all.log && grep -q '^:global-test-result: PASS' all.trs`]:
    Object.fromEntries(
      ["tap", "tap13"].map((reporter) => [
        reporter,
        {
          green: [/^(PASS: .*\n){3}(?!\w+: all)/],
          red: [
            /^PASS: .*\nFAIL: .*\nSKIP: .*\nFAIL: .*\nXFAIL: .*\nPASS: .*\nFAIL: .*\n(?!\w+: all)/,
            reporter === "tap" ? /tea.*\n.*jam.*\n.*brews/ : VALUES,
          ],
        },
      ]),
    ),
};

const streams = { green: {}, red: {} };

TEST("tapcheck writes both runs in each format", () => {
  for (const [colour, files] of Object.entries({ green: GREEN, red: RED })) {
    const { tapcheck } = project(files);
    for (const reporter of ["tap", "tap13", "tap14"]) {
      const { stdout, status } = tapcheck([`--reporter=${reporter}`]);
      streams[colour][reporter] = stdout;
      check_eq(status, colour === "green" ? 0 : 1);
    }
  }
});

for (const [command, reporters] of Object.entries(CONSUMERS)) {
  test_group(command.startsWith("sh ") ? "automake" : command.split(" ")[0], () => {
    for (const [reporter, runs] of Object.entries(reporters)) {
      for (const [colour, wanted] of Object.entries(runs)) {
        TEST(`${reporter}, ${colour}`, () => {
          const input = streams[colour][reporter];
          const { run, at } = project(
            { "run.tap": input, "meson.build": MESON },
            { installed: false },
          );
          fs.symlinkSync(TOOLS, at("node_modules"));
          const env = { PATH, PYTHONUTF8: "1" };
          const { stdout, stderr, status } = run("sh", ["-c", command], { input, env });
          for (const text of wanted) check_match(stripVTControlCharacters(stdout), text);
          check(
            !/TypeError|Traceback|Parse errors|TAP parsing error|Unknown TAP/.test(stdout + stderr),
          );
          check_eq(status, colour === "green" ? 0 : 1);
        });
      }
    }
  });
}

for (const reporter of ["tap13", "tap14"]) {
  TEST(`tap-parser, ${reporter}`, () => {
    const read = (colour) => Parser.parse(streams[colour][reporter], { flat: true, strict: true });
    const tests = (colour) => read(colour).filter(([type]) => type === "assert");
    const failed = tests("red").filter(([, test]) => !test.ok && !test.todo);
    check_eq([tests("green").length, tests("red").length, failed.length], [3, 7, 3]);
    const { name, diag } = failed[0][1];
    check_eq([name.endsWith("brews"), diag.actual, diag.expected], [true, "tea", "jam"]);
    const isOk = (colour) => read(colour).findLast(([type]) => type === "complete")[1].ok;
    check_eq([isOk("green"), isOk("red")], [true, false]);
  });
}

test_done();
