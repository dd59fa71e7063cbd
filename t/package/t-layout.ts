// The shape of the tree, and the size of what a passing test loads.
import fs from "node:fs";
import path from "node:path";
import { check, check_eq, check_int, TEST, TEST_TODO, test_done } from "tapcheck";
import { ROOT } from "../lib/project.ts";

const GROUND = ["protocol", "system"];
const TEST_SIDE = ["checks", "runtime", "core", "syntax", ...GROUND];
/** What each folder may import, beside itself. The entries at the top of src/ may import any. */
const MAY_IMPORT = {
  syntax: GROUND,
  describe: ["index.ts", "mock.ts", "snapshot.ts"],
  harness: ["reporters", "loader", "syntax", ...GROUND],
  reporters: GROUND,
  loader: ["syntax", ...GROUND],
  mock: TEST_SIDE,
  snapshot: TEST_SIDE,
  explain: TEST_SIDE,
  checks: ["runtime", "core", "syntax", ...GROUND],
  runtime: ["core", "syntax", ...GROUND],
  core: GROUND,
  protocol: ["system"],
  system: [],
};

/**
 * Every test process reads and compiles this bundle before its first test, so its size is paid for
 * once a file. Past the budget, load the new code lazily, as explain/ is.
 */
const BUDGET = 80 * 1024;

/** The imports in a file of src/ that point up the layout, or across it. Types count too. */
function wrongImports(name, text) {
  const [folder] = name.split("/");
  if (folder === "entries") return [];
  const targets = Array.from(text.matchAll(/(?:from |import |import\()"(\.[^"]*\.ts)"/g), (match) =>
    path.posix.join(path.posix.dirname(name), match[1]),
  );
  const allowed = [folder, ...MAY_IMPORT[folder]];
  return targets
    .filter((target) => !allowed.includes(target.split("/")[0]))
    .map((target) => `${name} imports ${target}`);
}

TEST("each folder imports only from those below it", () => {
  const names = fs
    .readdirSync(path.join(ROOT, "src"), { recursive: true })
    .map((name) => name.replaceAll(path.sep, "/"))
    .filter((name) => name.includes("/") && name.endsWith(".ts"));
  check(names.length > 50);
  check_eq(
    names.flatMap((name) =>
      wrongImports(name, fs.readFileSync(path.join(ROOT, "src", name), "utf8")),
    ),
    [],
  );
});

TEST("an import that points up, or to the other side, is found", () => {
  const text =
    'import type { A } from "../../runtime/a.ts"; await import("../../cli.ts"); import "../b.ts";';
  check_eq(wrongImports("harness/run/x.ts", text), [
    "harness/run/x.ts imports runtime/a.ts",
    "harness/run/x.ts imports cli.ts",
  ]);
});

for (const name of ["runtime.cjs"]) {
  TEST(`${name} is within its budget`, () =>
    TEST_TODO(() => check_int(fs.statSync(path.join(ROOT, "dist", name)).size, "<=", BUDGET)),
  );
}

test_done();
