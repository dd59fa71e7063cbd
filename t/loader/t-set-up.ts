// --import, --env-file and --conditions, in every mode.
import { check_eq, check_match, TEST, test_done } from "tapcheck";
import { inThread } from "../lib/in-thread.ts";
import { check_refused, PASSING, program, project } from "../lib/project.ts";

const MODES = [[], ["--no-isolate"], ["--isolate=modules"], ["--no-cache"], ["--raw"]];
const commandFor = (user, flags) => (flags.includes("--raw") ? user : inThread(user)).tapcheck;
const said = (run) =>
  Array.from(run.stdout.matchAll(/^ok \d+ - (?:\S+: )?(.*)/gm), ([, text]) => text);

for (const type of ["module", "commonjs"]) {
  const test = program(
    'import { which } from "dual"; import { own } from "#own"; import { config } from "../config";',
    "TEST([order, config.ready, process.env.A, process.env.B, process.env.C, which, own].join(' '), () => check(1));",
  );
  const user = project({
    "package.json": {
      type,
      imports: { "#own": { second: "./second.ts", default: "./first.ts" } },
      tapcheck: {
        import: ["./set/one", "polyfill"],
        envFile: ["a.env"],
        conditions: ["first"],
      },
    },
    "config.ts": "export const config = { ready: false };",
    "second.ts": 'export const own = "second";',
    "set/one.ts":
      'import { config } from "../config"; config.ready = true; (globalThis.order ??= [] as string[]).push("one");',
    "set/two.mts": 'await 0; order.push("two");',
    "node_modules/polyfill/index.js": "globalThis.polyfilled = true;",
    "node_modules/dual/package.json": {
      exports: { first: "./first.js", default: "./other.js" },
    },
    "node_modules/dual/first.js": 'exports.which = "first" + polyfilled;',
    "a.env": "\ufeff  \r\n  # a comment\r\nA=from a\r\nB=overridden\r\nC=overridden\r\n",
    "t/b.env": Buffer.from('\ufeffB="from b"', "utf16le"),
    "t/t-a.ts": test,
    "t/t-b.ts": test,
  });
  for (const flags of MODES) {
    TEST(`set-up, variables and conditions, from package.json and flags: ${type} ${flags}`, () => {
      const tapcheck = commandFor(user, flags);
      const files = flags.includes("--raw") ? ["t-a.ts"] : ["-j1", "t-a.ts", "t-b.ts"];
      const more = ["--import", "../set/two.mts", "--env-file", "b.env", "--conditions", "second"];
      const run = tapcheck([...flags, ...more, ...files], { cwd: "t", env: { C: "real" } });
      check_eq(
        said(run),
        files.slice(-2).map(() => "one,two true from a from b real firsttrue second"),
      );
    });
  }
}

const broken = project({
  "t.ts": PASSING,
  "throws.ts": 'throw new Error("no database");',
  "hangs.ts": "await new Promise(() => {}); export {};",
});

for (const flags of MODES) {
  TEST(`a set-up module that throws or hangs fails the file: ${flags}`, () => {
    const tapcheck = commandFor(broken, flags);
    const thrown = tapcheck([...flags, "--import=./throws.ts", "t.ts"]);
    check_match(thrown.stdout + thrown.stderr, "no database");
    check_eq(
      [thrown.status, tapcheck([...flags, "--import=./hangs.ts", "t.ts"]).status > 0],
      [1, true],
    );
  });
}

TEST("a set-up file that is not there is refused", () => {
  check_refused(
    inThread(broken).tapcheck(["--import=./gone.ts", "t.ts"]),
    "--import: no such file: gone.ts",
  );
});

test_done();
