// Where other runners keep their tests, for a project in which no file has the usual names.
import { type GraphOptions, ImportGraph, SET_UP } from "../../loader/import-graph.ts";
import { roleOf, treeOf } from "../../syntax/test-file.ts";
import { realPath } from "../../system/files.ts";
import { path } from "../../system/node.ts";
import { displayPath } from "../../system/paths.ts";
import { importsDownToRunner, isRunner } from "../other-runners/detect.ts";
import { someOf } from "./listing.ts";

/** The wider search's names, for messages. */
export const WIDER_NAMES = "*.spec.*, test.*, test/, tests/ and __tests__/";

const TEST_NAME = /\.spec\.[^/]*$|(^|\/)test\.\w+$/;
/** What follows the first test directory in a path. */
const IN_TEST_DIRECTORY = /(?:^|\/)(?:tests?|__tests__)\/(.*)$/;
const HELPER_NAME =
  /(^|\/)(_[^/]*|(test[-_]?)?(helpers?|utils?|support|set-?up|fixture|mocks?))([/.]|$)|\.(config|bench|test-d)\./i;

/** What a file is, going by itself alone. One that cannot be read is a test, and says so when it runs. */
function judge(file: string, graph: ImportGraph): "test" | "helper" | "unknown" {
  const tree = TEST_NAME.test(file) ? undefined : treeOf(file);
  const role = tree && roleOf(tree);
  if (!role || role.declares === "at load") return "test";
  const specifiers = importsDownToRunner(file, graph);
  const hasRunner = role.declares !== undefined || specifiers.some(isRunner);
  const isNamedSo = HELPER_NAME.test(IN_TEST_DIRECTORY.exec(file)?.[1] ?? "");
  // What it calls may wrap a runner.
  if (role.callsOthers && (hasRunner || !isNamedSo)) return "unknown";
  const doesNothing = !role.callsOthers && specifiers.length === 0;
  return role.exports || doesNothing || isNamedSo ? "helper" : "unknown";
}

/**
 * A test directory also holds what its tests share, which would fail for printing no TAP. A file
 * that may or may not be a test is left out only if one that runs imports it, so no test is lost.
 */
function findHelpers(files: string[], graph: ImportGraph): string[] {
  const all = files.map((file) => ({ file, real: realPath(file), kind: judge(file, graph) }));
  const helpers = all.filter(({ kind }) => kind === "helper").map(({ file }) => file);
  const unknown = all.filter(({ kind }) => kind === "unknown");
  if (unknown.length === 0) return helpers;
  const importsOf = (modules: string[]): Set<string | undefined> =>
    new Set(modules.flatMap((module) => graph.step(module).links.map(({ file }) => file)));
  const imported = importsOf(all.map(({ real }) => real));
  const roots = all
    .filter(({ kind, real }) => kind === "test" || (kind === "unknown" && !imported.has(real)))
    .map(({ real }) => real);
  const loaded = importsOf([...graph.levels([SET_UP, ...roots], () => true)].flat());
  return [...helpers, ...unknown.filter(({ real }) => loaded.has(real)).map(({ file }) => file)];
}

/** Picks the test files among a directory's scripts, and says which it has left out as helpers. */
export function searchWider(
  scripts: string[],
  options: GraphOptions,
): { tests: string[]; notices: string[] } {
  // From inside test/, its name is no part of a relative path.
  const here = `${path.basename(process.cwd())}/`;
  const files = scripts
    .map((file) => displayPath(file))
    .filter((file) => TEST_NAME.test(file) || IN_TEST_DIRECTORY.test(here + file));
  const helpers = new Set(findHelpers(files, new ImportGraph(options)).sort());
  const notice = `taken for helpers, and not run: ${someOf([...helpers])}; "tapcheck.files" in package.json can name the test files`;
  return {
    tests: files.filter((file) => !helpers.has(file)),
    notices: helpers.size > 0 ? [notice] : [],
  };
}
