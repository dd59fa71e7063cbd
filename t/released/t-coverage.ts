// The coverage options. What share a file gets is left open; these files miss some of each kind.
import { check, check_eq, check_match, TEST } from "tapcheck";
import { events, program, project, verdicts } from "./scratch.ts";

const FILES = {
  "src/used.ts": `export function sign(number: number): string {
  if (number < 0) {
    return "minus";
  }
  return "plus";
}
export function unused(): number {
  return 1;
}
`,
  "src/unloaded.ts": "export function alone() {\n  return 1;\n}\n",
  "src/left-out.ts": "export function alone() {\n  return 1;\n}\n",
  "t/t-a.ts": program(
    'import { sign } from "../src/used.ts";',
    'TEST("a", () => check(sign(1) === "plus"));',
  ),
};
const KINDS = ["lines", "functions", "branches"];

function reported(user, directory) {
  const names = user.read(`${directory}/lcov.info`).match(/(?<=^SF:.*)[\w-]+\.ts$/gm);
  return names.toSorted();
}

for (const [how, args, settings] of [
  [
    "flags",
    [
      "--coverage-dir",
      "out",
      "--coverage-include",
      "src/**",
      "--coverage-exclude",
      "src/left-*",
      ...KINDS.flatMap((kind) => [`--coverage-${kind}`, "100"]),
    ],
  ],
  [
    "keys",
    [],
    {
      coverage: true,
      coverageDir: "out",
      coverageInclude: ["src/**"],
      coverageExclude: ["src/left-*"],
      coverageLines: 100,
      coverageFunctions: 100,
      coverageBranches: 100,
    },
  ],
]) {
  TEST(`the directory, the globs and the thresholds, as ${how}`, () => {
    const user = project(FILES, settings);
    const run = user.tapcheck(args);
    const failures = verdicts(run.stdout).filter((line) => line.startsWith("not ok"));
    for (const kind of KINDS) check_match(failures.join("\n"), kind);
    check_eq(run.status, 1);
    check_eq(reported(user, "out"), ["unloaded.ts", "used.ts"]);
  });
}

TEST("--coverage reports the loaded files, and passes thresholds that are met", () => {
  const user = project(FILES, { coverageLines: 10, coverageFunctions: 10, coverageBranches: 10 });
  const run = user.tapcheck(["--coverage", "--reporter", "json"]);
  check_eq(run.status, 0);
  check_match(run.stderr, "used.ts");
  check_match(events(run, "run-end")[0].coverage, "used.ts");
  check_eq(reported(user, "coverage"), ["used.ts"]);
  check(user.has("coverage/lcov-report/index.html"));
});

TEST("the coverage keys wait until coverage is on", () => {
  const user = project(FILES, { coverageLines: 100 });
  check_eq([user.tapcheck().status, user.has("coverage")], [0, false]);
});
