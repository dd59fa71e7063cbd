// The flags and package.json keys that 0.2.0 added, each with its effect.
import { check, check_eq, TEST, test_skip } from "tapcheck";
import { check_verdicts, events, PASSING, program, project, verdicts } from "../scratch.ts";
import { released } from "./scratch.ts";

/** Each of the two test files prints what it was given, and how often two modules have run. */
const TELLS = program(
  'import { alias } from "@/alias"; import { branch } from "#branch";',
  'import { count } from "../count.ts";',
  "const { FIRST, SECOND, REAL } = process.env;",
  "const seen = [alias, branch, FIRST, SECOND, REAL, globalThis.setUp, count()];",
  'TEST(seen.join(" "), () => check(true));',
  'fs.appendFileSync("pids", `${process.pid} `);',
);
const LOADING = {
  "t/t-a.ts": TELLS,
  "t/t-b.ts": TELLS,
  "count.ts": "let n = 0; export const count = () => ++n;",
  "other.json": '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
  "src/alias.ts": 'export const alias = "alias";',
  "src/source.ts": 'export const branch = "source";',
  "src/built.ts": 'export const branch = "built";',
  "one.ts": 'globalThis.setUp = "one" as string;',
  "two.ts": 'globalThis.setUp += "+two";',
  "one.env": "FIRST=first\nSECOND=early\nREAL=file\n",
  "two.env": '# a comment\nSECOND="late"\n',
};
const KEYS = {
  import: ["./one.ts", "./two.ts"],
  envFile: ["one.env", "two.env"],
  conditions: ["source"],
  tsconfig: "other.json",
};
const FLAGS =
  "--import ./one.ts --import ./two.ts --env-file one.env --env-file two.env --conditions source --tsconfig other.json";

for (const [flags, keys, processes, secondCount] of [
  [`${FLAGS} --isolate process`, { isolate: "none" }, 2, 1],
  ["--isolate modules", KEYS, 1, 1],
  ["--isolate none", KEYS, 1, 2],
  ["", { ...KEYS, isolate: "process" }, 2, 1],
  [FLAGS, { isolate: "modules" }, 1, 1],
  [
    "--import ./two.ts --env-file two.env",
    { ...KEYS, import: ["./one.ts"], envFile: ["one.env"], isolate: "none" },
    1,
    2,
  ],
]) {
  TEST(
    `set-up, variables, conditions, tsconfig and isolation: ${flags} ${JSON.stringify(keys)}`,
    () => {
      const imports = { "#branch": { source: "./src/source.ts", default: "./src/built.ts" } };
      const manifest = JSON.stringify({ type: "module", imports, tapcheck: keys });
      const user = project({ ...LOADING, "package.json": manifest });
      const run = user.tapcheck(`-j 1 ${flags}`.trim().split(" "), { env: { REAL: "real" } });
      const seen = "alias source first late real one+two";
      check_verdicts(
        run,
        0,
        `ok 1 - t/t-a.ts: ${seen} 1`,
        `ok 2 - t/t-b.ts: ${seen} ${secondCount}`,
        "1..2",
      );
      check_eq(new Set(user.read("pids").trim().split(" ")).size, processes);
    },
  );
}

TEST("--changed, with and without a ref, and --changed-ignore with its key", () => {
  const uses = (name) =>
    `import { check, TEST } from "tapcheck"; import "../src/${name}.ts"; TEST("a", () => check(1));`;
  const user = project(
    {
      ".gitignore": "node_modules\n",
      "src/a.ts": "export {};",
      "src/b.ts": "export {};",
      ...Object.fromEntries([..."ab"].map((name) => [`t/t-${name}.ts`, uses(name)])),
    },
    { changedIgnore: ["**/*.md"] },
  );
  const settings = ["user.name=t", "user.email=t@example.invalid", "commit.gpgsign=false"];
  const git = (...args) => user.run("git", [...settings.flatMap((s) => ["-c", s]), ...args]);
  if (git("init").status !== 0) return test_skip("no git");
  git("add", ".");
  git("commit", "-m", "one");
  git("tag", "start");
  user.write({ "src/a.ts": "export const a = 1;", "notes.md": "" });
  git("add", ".");
  git("commit", "-m", "two");

  const nothing = user.tapcheck(["--reporter", "json", "--changed"]);
  const [{ files, reason }] = events(nothing, "run-start");
  check_eq([files, typeof reason, nothing.status], [[], "string", 0]);
  check_verdicts(user.tapcheck(["--changed", "start"]), 0, "ok 1 - t/t-a.ts: a", "1..1");
  user.write({ "src/b.ts": "export const b = 1;", "data/rows.csv": "" });
  const listed = (...args) => user.tapcheck(["--dry-run", ...args]);
  check_verdicts(listed("--changed-ignore", "data/**", "--changed"), 0, "t/t-b.ts");
  check_verdicts(listed("--changed"), 0, "t/t-a.ts", "t/t-b.ts");
  check_verdicts(listed("--changed", "no-such-ref"), 2);
});

TEST("--timings splits by a stored file, and a whole run writes one", () => {
  const stored = released("timings.json");
  const user = project({ "t/t-a.ts": PASSING, "t/t-b.ts": PASSING, "timings.json": stored });
  // Without the times, the first shard would have the first file.
  const shard = user.tapcheck(["--shard", "1/2", "--timings", "timings.json"]);
  check_eq(verdicts(shard.stdout), ["ok 1 - t/t-b.ts: passes", "1..1"]);
  check_eq(user.read("timings.json"), stored);
  user.tapcheck(["--timings", "new.json", "t/t-a.ts"]);
  const written = JSON.parse(user.read("new.json"));
  check_eq(Object.keys(written), ["t/t-a.ts"]);
  check(written["t/t-a.ts"] > 0);
});

TEST("the names of other runners are searched when no file has ours", () => {
  const found = ["src/__tests__/a.ts", "src/b.spec.ts", "test.js", "test/c.mjs", "tests/d.ts"];
  const files = Object.fromEntries(found.map((file) => [file, PASSING]));
  const user = project({ ...files, "test/helpers/e.ts": "export const e = 1;" });
  check_verdicts(user.tapcheck(["--dry-run"]), 0, ...found);
});

await TEST("--inspect-brk waits for a debugger", async () => {
  const { child, ended, prints } = project({ "a.mjs": PASSING }).start([
    "--inspect-brk=0",
    "a.mjs",
  ]);
  check(await prints("Debugger listening on ws://127.0.0.1:"));
  check(await prints("a.mjs waits for a debugger"));
  child.kill();
  check(!/^ok /m.test((await ended).output));
});
