// A file that cannot start says why, at a line of its own source.

import { check, check_eq, check_match, TEST, test_done } from "tapcheck";
import { whyTsx } from "../../src/loader/tsx.ts";
import { lines, PASSING, project } from "../lib/project.ts";

for (const flags of [[], ["--isolate=modules"], ["--no-isolate"], ["--raw"]]) {
  const outputOf = (files) => {
    const { status, stdout, stderr } = project(files).tapcheck([...flags, "t.ts"]);
    check_eq(status, 1);
    return (stdout + stderr).replace(/^# /gm, "");
  };

  TEST(`a syntax error has no brackets and no frames: ${flags}`, () => {
    const output = outputOf({ "t.ts": `${PASSING}const x = ;` });
    check_match(
      output,
      lines('TransformError: Unexpected ";" at t.ts:3', "    const x = ;", "              ^"),
    );
    check(!/^\[|\]$|node:internal|Node\.js/m.test(output));
  });

  for (const file of ["bad.cjs", "bad.mjs"]) {
    TEST(`a syntax error in JavaScript has its place too, in ${file}: ${flags}`, () => {
      const output = outputOf({
        "t.ts": `${PASSING}import "./${file}";`,
        [file]: "\nlet a = = 1;",
      });
      check_match(output, lines(`'=' at ${file}:2`, "    let a = = 1;", "            ^"));
    });
  }

  for (const padding of [0, 2000]) {
    TEST(
      `a name that is not exported is quoted from the source, after ${padding} characters: ${flags}`,
      () => {
        const output = outputOf({
          "a.ts": "export const a = 1;",
          "t.ts": `${PASSING}console.log("${"x".repeat(padding)}");\nimport { a, gone } from "./a";\nconsole.log(a, gone);`,
        });
        check_match(
          output,
          lines(
            "named 'gone' at t.ts:4",
            '    import { a, gone } from "./a";',
            "                ^",
          ),
        );
      },
    );
  }
}

TEST("a type that is passed on as a value gets a hint, and a missing value does not", () => {
  const { tapcheck } = project({
    "a.ts": "export interface Shape<T> { a: T }",
    "type.ts": 'export { Shape } from "./a";',
    "value.ts": 'export { gone } from "./a";',
  });
  check_match(tapcheck(["--raw", "type.ts"]).stderr, 'If Shape is a type, write "type Shape" here');
  check_match(tapcheck(["--raw", "value.ts"]).stderr, /named 'gone'.*\n.*\n +\^\n$/);
});

TEST("an uncaught error in a program without tapcheck is quoted from the source", () => {
  const { stderr } = project({
    "t.ts": "type A = 1;\nconst a: A = 1;\nthrow new Error(`no ${a}`);",
  }).tapcheck(["--raw", "t.ts"]);
  check_match(stderr, "t.ts:3\nthrow new Error(`no ${a}`);\n");
  check_match(stderr, /t\.ts:3:7\)?\n/);
});

TEST("top-level await in a CommonJS project says what to do", () => {
  const { stdout } = project({ "package.json": {}, "t.ts": "await 1; export {};" }).tapcheck([
    "t.ts",
  ]);
  check_match(stdout, !whyTsx() ? "Rename it to .mts" : "Top-level await");
});

test_done();
