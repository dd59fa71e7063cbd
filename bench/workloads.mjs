// Writes the same tests in each framework's own words.
import fs from "node:fs";
import path from "node:path";

const SHARED = `export enum Sign { Minus = -1, Plus = 1 }
export function add(a: number, b: number, sign: Sign = Sign.Plus): number {
  return a + sign * b;
}
`;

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

export const CHECKS = 5;

/** Makes a project in `directory`, and gives its test files. In a failing test the last check fails. */
export function generate(directory, dialect, { files, tests, failing = false, looped }) {
  const { head, check, last = "", foot = "" } = DIALECTS[dialect];
  const write = (name, text) => {
    fs.mkdirSync(path.dirname(path.join(directory, name)), { recursive: true });
    fs.writeFileSync(path.join(directory, name), text);
    return name;
  };
  write("package.json", '{ "type": "module" }');
  write(
    "tsconfig.json",
    '{ "compilerOptions": { "strict": true, "target": "es2022", "module": "nodenext" } }',
  );
  write("src/shared.ts", SHARED);
  // `n` is a number, or in a loop the name of its variable.
  const one = (file, n) => {
    const checks = Array.from({ length: CHECKS }, (_, k) => {
      const extra = k + Number(failing && k === CHECKS - 1);
      return `  ${check(`add(${n}, ${k})`, looped ? `n + ${extra}` : n + extra)}\n`;
    });
    return test(looped ? '"adds " + n' : `"adds ${file}.${n}"`, checks.join("") + last);
  };
  return Array.from({ length: files }, (_, file) => {
    const cases = looped
      ? [`for (let n = 0; n < ${tests}; n++) ${one(file, "n")}`]
      : Array.from({ length: tests }, (_, n) => one(file, n));
    return write(
      `t/f${file}.test.ts`,
      [head, 'import { add } from "../src/shared.ts";', ...cases, foot, ""].join("\n"),
    );
  });
}
