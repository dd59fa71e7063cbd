// Writes the same tests in each framework's own words.
import fs from "node:fs";
import path from "node:path";
import { PEERS } from "./peers.mjs";

const copyPeer = (folder, to) =>
  fs.cpSync(path.join(PEERS, folder), to, {
    recursive: true,
    filter: (source) => !/^(tests|tsconfig.*)$/.test(path.basename(source)),
  });

/** The set-up module of the manual's page on DOM tests. */
function domSetUp() {
  const page = fs.readFileSync(path.join(import.meta.dirname, "../docs/dom-tests.md"), "utf8");
  return /^\/\/ t\/dom\.ts\n(.*?)^```/ms.exec(page)[1];
}

/**
 * What the test files import: how it gets into the project, a file's lines that use it, and an
 * expression for `a + b`. `tiny` and `zod` are free of enums, so that Node's own type stripping can
 * take part.
 */
const SUBJECTS = {
  tiny: {
    install: ({ write }) =>
      write({
        "src/shared.ts": `export type Sign = -1 | 1;
export function add(a: number, b: number, sign: Sign = 1): number {
  return a + sign * b;
}
`,
      }),
    head: 'import { add } from "../src/shared.ts";',
    sum: (a, b) => `add(${a}, ${b})`,
  },
  // About 100 modules and 1 MB of TypeScript, as the project's own source.
  zod: {
    install: ({ cwd }) => copyPeer("zod/src/v4", path.join(cwd, "src/v4")),
    head: `import * as z from "../src/v4/index.ts";
const Sum = z.object({ a: z.number(), b: z.number() }).transform(({ a, b }) => a + b);`,
    sum: (a, b) => `Sum.parse({ a: ${a}, b: ${b} })`,
  },
  // More than 200 small modules, also as the project's own source.
  rxjs: {
    install({ cwd, write }) {
      copyPeer("rxjs/src", path.join(cwd, "src/rxjs"));
      // Its index names types among its exports, which no compiler of single files can tell.
      const index = fs.readFileSync(path.join(cwd, "src/rxjs/index.ts"), "utf8");
      write({ "src/rxjs/index.ts": index.replace(/^export \{[^}]*\} from/gm, "export * from") });
    },
    compilerOptions: { useDefineForClassFields: false },
    head: `import { of, reduce } from "../src/rxjs/index.ts";
function add(a: number, b: number, total = NaN): number {
  of(a, b).pipe(reduce((x, y) => x + y)).subscribe((value) => (total = value));
  return total;
}`,
    sum: (a, b) => `add(${a}, ${b})`,
  },
  // A React component under jsdom and Testing Library, which are installed packages.
  page: {
    install: ({ write }) =>
      write({
        "dom.ts": domSetUp(),
        "src/adder.ts": `import { createElement as h, useState } from "react";
export function Adder({ a, b }: { a: number; b: number }) {
  const [total, setTotal] = useState(a);
  return h("p", null, h("button", { onClick: () => setTotal(total + b) }, "Add"), h("output", null, total));
}
`,
      }),
    head: `import { cleanup, fireEvent, render, screen } from "@testing-library/react";
import { createElement } from "react";
import { Adder } from "../src/adder.ts";
function add(a: number, b: number): number {
  cleanup();
  render(createElement(Adder, { a, b }));
  fireEvent.click(screen.getByText("Add"));
  return Number(screen.getByRole("status").textContent);
}`,
    sum: (a, b) => `add(${a}, ${b})`,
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
  rstest: {
    head: 'import { test, expect } from "@rstest/core";',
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

/** Fills a project, and gives its test files. In a failing test the last check fails. */
export function generate(project, dialect, workload) {
  const { files, tests, failing = false, looped, dom, type = "module" } = workload;
  const subject = SUBJECTS[workload.subject ?? "tiny"];
  const { head, check, last = "", foot = "" } = DIALECTS[dialect];
  const compilerOptions = {
    strict: true,
    target: "es2022",
    module: "nodenext",
    ...subject.compilerOptions,
  };
  project.write({
    "package.json": JSON.stringify({ type, tapcheck: { jobs: JOBS, import: dom && ["./dom.ts"] } }),
    "tsconfig.json": JSON.stringify({ compilerOptions }),
  });
  subject.install(project);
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
    const name = `t/f${file}.test.ts`;
    project.write({ [name]: [head, subject.head, ...cases, foot, ""].join("\n") });
    return name;
  });
}
