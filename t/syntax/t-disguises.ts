// No verdict, choice of files or figure of coverage may depend on how a program is spelled.
import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import {
  check,
  check_eq,
  check_match,
  TEST,
  test_done,
  test_have_prereq,
  test_timeout,
} from "tapcheck";
import { project, ROOT, verdicts } from "../lib/project.ts";
import { SEED } from "../lib/property.ts";
import { disguise } from "./disguise.ts";

const read = (name) => fs.readFileSync(path.join(ROOT, name), "utf8");
const example = (name) => ({
  [`src/${name}.ts`]: read(`examples/${name}/${name}.ts`),
  [`test/${name}.ts`]: read(`examples/${name}/t-${name}.ts`).replace('"./', '"../src/'),
});

/** None has a test file's name, so that the command must tell the tests from their helpers. */
const FILES = {
  ...example("priority-queue"),
  ...example("strbuf"),
  "test/mixed.ts": read("t/fixtures/mixed.ts"),
  "test/spies.ts": read("t/released/fixtures/mocks.ts"),
  "src/rate.ts": "export const rate = 20;",
  "src/registry.ts": `export const names = [];
    export function register(plugin) { const { name } = plugin; if (name) names.push(name); }`,
  "src/money.ts": `const amounts = new WeakMap();
    function keep(owner, amount) { amounts.set(owner, amount); }
    export class Money { constructor(amount) { keep(this, amount); } }
    export class Point { constructor(x) { this.x = x; } get twice() { return 2 * this.x; } }`,
  "src/view.tsx": `export const element = (...parts) => parts;
    export function view(user) { return user ? <p>it's // {user}</p> : <p>/* nobody</p>; }
    /* istanbul ignore next */
    export function unused() { return 1; }`,
  "test/values.ts": `import { check, check_eq, TEST } from "tapcheck";
    import { createRequire } from "node:module";
    import { Money, Point } from "../src/money.ts";
    import { names } from "../src/registry.ts";
    import { view } from "../src/view.tsx";
    const load = createRequire(import.meta.url);
    load("../src/registry.ts").register({ name: "csv" });
    TEST("hidden state differs", () => check_eq(new Money(1), new Money(2)));
    TEST("plain state is equal", () => check_eq(new Point(1), new Point(1)));
    TEST("one instance", () => check(names.length === 1 && view("a")));`,
  "test/lazy.ts": `import { check_eq, TEST } from "tapcheck";
    import { import_with } from "tapcheck/mock";
    await TEST("is twenty", async () => check_eq((await import_with("../src/rate.ts")).rate, 20));`,
  "test/hangs.ts": `import { check, TEST } from "tapcheck";
    async function run() {
      await TEST("is reached", () => check(true));
      await new Promise(() => {});
      await TEST("is not reached", () => check(true));
    }
    run();`,
  "test/utils.ts": `import { check, TEST_RUN } from "tapcheck";
    if (TEST_RUN("is no helper")) { check(1 > 2); }`,
  "test/kit.ts": 'export { test } from "node:test";',
  "test/foreign.ts": `import { test } from "./kit.ts";
    test("logs", () => { const words = "not ok, but only words"; console.log(words); });`,
};

/** All that the command concludes about a project, but for its wording. */
function conclusions(files) {
  const { tapcheck, run, write, read } = project({
    ...files,
    "tsconfig.json": { compilerOptions: { jsx: "react", jsxFactory: "element" } },
    ".gitignore": "node_modules\ncoverage\n",
  });
  const { stdout, status } = tapcheck(["--coverage", "--coverage-include", "src"]);
  const results = verdicts(stdout).map((line) => line.replace(/(not ok.*hangs.ts).*/, "$1"));
  const coverage = read("coverage/lcov.info").match(/^(SF|DA|(L|FN|BR)[FH]):.*/gm);
  if (!test_have_prereq("GIT")) return { status, results, coverage };
  run("git", ["init", "-q"]);
  run("git", ["add", "."]);
  run("git", ["-c", "user.name=t", "-c", "user.email=t@example.com", "commit", "-qm", "start"]);
  write({ "src/rate.ts": "export const rate = 25;" });
  return { status, results, coverage, changed: tapcheck(["--changed", "--dry-run"]).stdout };
}

TEST("names, comments, strings and the shape of tests change nothing", () => {
  test_timeout(120_000);
  const plain = conclusions(FILES);
  const failed = plain.results.flatMap(
    (line) => /^not ok.*test\/(\w+)(?!.*TODO)/.exec(line)?.[1] ?? [],
  );
  check_eq([...new Set(failed)], ["hangs", "mixed", "utils", "values"]);
  check(plain.coverage.length > 50);
  if (plain.changed !== undefined) check_match(plain.changed, /^test.lazy.ts\n$/);
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed: SEED, numRuns: 5000 });
  const random = (limit) => numbers.pop() % limit;
  for (let round = 0; round < 2; round++) {
    const files = Object.entries(FILES).map(([name, text]) => [
      name,
      disguise(text, name, random, name.startsWith("test/")),
    ]);
    check_eq(conclusions(Object.fromEntries(files)), plain);
  }
});

test_done();
