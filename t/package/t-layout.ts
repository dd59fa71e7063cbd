// The shape of the tree, and the size of what a passing test loads.
import fs from "node:fs";
import path from "node:path";
import { check, check_eq, check_int, TEST, test_done } from "tapcheck";
import { ROOT } from "../lib/project.ts";

const PUBLIC = ["describe.ts", "index.ts", "mock.ts", "snapshot.ts"];
const GROUND = ["protocol", "system"];
const RUNTIME = ["runtime", "core", "syntax", ...GROUND];
/** What each folder may import, beside itself. The entries may import any. */
const MAY_IMPORT = {
  harness: ["reporters", "loader", "syntax", ...GROUND],
  reporters: GROUND,
  loader: ["syntax", ...GROUND],
  describe: PUBLIC,
  mock: ["checks", ...RUNTIME],
  snapshot: ["checks", ...RUNTIME],
  explain: ["checks", ...RUNTIME],
  checks: RUNTIME,
  runtime: RUNTIME,
  core: GROUND,
  syntax: GROUND,
  protocol: ["system"],
  system: [],
};

/**
 * Every test process reads and compiles this bundle before its first test, so its size is paid for
 * once a file. Past the budget, load the new code lazily, as explain/ is.
 */
const BUDGET = 80 * 1024;

const read = (name) => fs.readFileSync(path.join(ROOT, name), "utf8");

/** All that a file of src/ imports, types too. To load a part is to import what its entry does. */
function importsOf(name, text) {
  const direct = Array.from(text.matchAll(/(?:from |import |import\()"(\.[^"]*\.ts)"/g), (match) =>
    path.posix.join(path.posix.dirname(name), match[1]),
  );
  const lazy = Array.from(
    text.matchAll(/\b(?:load|try)Part\(\s*"([^"]+)"/g),
    (match) => `entries/${match[1]}.ts`,
  );
  const ofParts = [...new Set(lazy)].flatMap((entry) => importsOf(entry, read(`src/${entry}`)));
  return [...direct, ...ofParts.filter((target) => !lazy.includes(target))];
}

/** The imports that point up the layout, or across it. */
function wrongImports(name, text) {
  const [folder] = name.split("/");
  const allowed = [folder, ...MAY_IMPORT[folder]];
  // This part of the command runs inside a test's process, and words its failures there.
  if (name.startsWith("harness/other-runners/inside/")) allowed.push("explain");
  return importsOf(name, text)
    .filter((target) => !allowed.includes(target.split("/")[0]))
    .map((target) => `${name} imports ${target}`);
}

const SOURCES = fs
  .readdirSync(path.join(ROOT, "src"), { recursive: true })
  .map((name) => name.replaceAll(path.sep, "/"))
  .filter((name) => name.endsWith(".ts"));

TEST("each folder imports only from those below it, lazily or not", () => {
  const names = SOURCES.filter((name) => name.includes("/") && !name.startsWith("entries/"));
  check(names.length > 50);
  check_eq(
    names.flatMap((name) => wrongImports(name, read(`src/${name}`))),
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
  check(wrongImports("runtime/x.ts", 'tryPart("explain")').join().includes("imports explain/"));
});

TEST("only the public entries are at the top of src/", () =>
  check_eq(SOURCES.filter((name) => !name.includes("/")).sort(), ["cli.ts", ...PUBLIC]),
);

TEST("one bundle holds the core", () => {
  const bundles = fs.readdirSync(path.join(ROOT, "dist")).filter((name) => /\.c?js$/.test(name));
  // The bundler marks the start of each module, unless it minifies.
  check_eq(
    bundles.filter((name) => read(`dist/${name}`).includes("\n// src/core/")),
    ["runtime.cjs"],
  );
});

TEST("that bundle is within its budget", () =>
  check_int(Buffer.byteLength(read("dist/runtime.cjs")), "<=", BUDGET),
);

test_done();
