// Writes the same tests in each framework's own words.
import fs from "node:fs";
import path from "node:path";
import { PEERS } from "./peers.mjs";

/**
 * What the test files import: how it gets into the project, a file's lines that use it, and an
 * expression for `a + b`. Both are free of enums, so that Node's own type stripping can take part.
 */
const SUBJECTS = {
  tiny: {
    install: (directory) =>
      fs.writeFileSync(
        path.join(directory, "src/shared.ts"),
        `export type Sign = -1 | 1;
export function add(a: number, b: number, sign: Sign = 1): number {
  return a + sign * b;
}
`,
      ),
    head: 'import { add } from "../src/shared.ts";',
    sum: (a, b) => `add(${a}, ${b})`,
  },
  // About 100 modules and 1 MB of TypeScript, as the project's own source.
  zod: {
    install: (directory) =>
      fs.cpSync(path.join(PEERS, "zod/src/v4"), path.join(directory, "src/v4"), {
        recursive: true,
        filter: (source) => path.basename(source) !== "tests",
      }),
    head: `import * as z from "../src/v4/index.ts";
const Sum = z.object({ a: z.number(), b: z.number() }).transform(({ a, b }) => a + b);`,
    sum: (a, b) => `Sum.parse({ a: ${a}, b: ${b} })`,
  },
};

const test = (name, body) =>
  `test(${name}, (${body.includes("t.equal") ? "t" : ""}) => {\n${body}});`;

/** For each framework: a file's head, one check, one test, and the file's foot. */
const DIALECTS = {
  tapcheck: {
    head: 'import { TEST as test, check_int, test_done } from "tapcheck";',
    check: (a, b) => `check_int(${a}, "==", ${b});`,
    foot: "test_done();",
  },
  uvu: {
    head: 'import { test } from "uvu";\nimport * as assert from "uvu/assert";',
    check: (a, b) => `assert.is(${a}, ${b});`,
    foot: "test.run();",
  },
  node: {
    head: 'import { test } from "node:test";\nimport assert from "node:assert";',
    check: (a, b) => `assert.strictEqual(${a}, ${b});`,
  },
  tape: {
    head: 'import test from "tape";',
    check: (a, b) => `t.equal(${a}, ${b});`,
    last: "  t.end();\n",
  },
  vitest: {
    head: 'import { test, expect } from "vitest";',
    check: (a, b) => `expect(${a}).toBe(${b});`,
  },
  bun: {
    head: 'import { test, expect } from "bun:test";',
    check: (a, b) => `expect(${a}).toBe(${b});`,
  },
};

/** The checks in each test. */
export const CHECKS = 5;

/** The files that run at a time, whatever the machine. */
export const JOBS = 2;

/** Makes a project in `directory`, and gives its test files. In a failing test the last check fails. */
export function generate(directory, dialect, workload) {
  const { files, tests, failing = false, looped, type = "module" } = workload;
  const subject = SUBJECTS[workload.subject ?? "tiny"];
  const { head, check, last = "", foot = "" } = DIALECTS[dialect];
  const write = (name, text) => {
    fs.mkdirSync(path.dirname(path.join(directory, name)), { recursive: true });
    fs.writeFileSync(path.join(directory, name), text);
    return name;
  };
  write("package.json", JSON.stringify({ type, tapcheck: { jobs: JOBS } }));
  write(
    "tsconfig.json",
    '{ "compilerOptions": { "strict": true, "target": "es2022", "module": "nodenext" } }',
  );
  fs.mkdirSync(path.join(directory, "src"));
  subject.install(directory);
  // `n` is a number, or in a loop the name of its variable.
  const one = (file, n) => {
    const checks = Array.from({ length: CHECKS }, (_, k) => {
      const extra = k + Number(failing && k === CHECKS - 1);
      return `  ${check(subject.sum(n, k), looped ? `n + ${extra}` : n + extra)}\n`;
    });
    return test(looped ? '"adds " + n' : `"adds ${file}.${n}"`, checks.join("") + last);
  };
  return Array.from({ length: files }, (_, file) => {
    const cases = looped
      ? [`for (let n = 0; n < ${tests}; n++) ${one(file, "n")}`]
      : Array.from({ length: tests }, (_, n) => one(file, n));
    return write(`t/f${file}.test.ts`, [head, subject.head, ...cases, foot, ""].join("\n"));
  });
}
