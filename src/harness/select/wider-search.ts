// Where other runners keep their tests, for a project in which no file has the usual names.
import { fs, path } from "../../system/node.ts";
import { displayPath } from "../../system/paths.ts";
import { someOf } from "./listing.ts";

/** The wider search's names, for messages. */
export const WIDER_NAMES = "*.spec.*, test.*, test/, tests/ and __tests__/";

const TEST_NAME = /\.spec\.[^/]*$|(^|\/)test\.\w+$/;
/** What follows the first test directory in a path. */
const IN_TEST_DIRECTORY = /(?:^|\/)(?:tests?|__tests__)\/(.*)$/;
const HELPER_NAME =
  /(^|\/)(_[^/]*|(test[-_]?)?(helpers?|utils?|support|set-?up|fixture|mocks?))([/.]|$)|\.(config|bench|test-d)\./i;
/** A call that declares a test, outside any function. */
const DECLARES_TESTS = /^(await )?(TEST\w*|(\w+\.)?test|it|describe|suite|tape?)(\.\w+)*\s*\(/m;
/** Words without which a file can hardly test anything, unless it leaves that to another file. */
const TESTING = /assert|expect|check|\b(test|it|describe|tape?|ok)\b|["']\.\.?\//i;
const EXPORTS = /^(export (?!\{\s*\})|module\.exports\b|exports\.)/m;
const RELATIVE_IMPORT = /\b(?:from|import|require\()\s*["'](\.\.?\/[^"']*)["']/g;

/** What `./a`, `./a.js`, `./a.ts` and `./a/index.ts` have in common. */
function moduleName(file: string): string {
  return path.resolve(file).replace(/([\\/]index)?\.[cm]?[jt]sx?$/, "");
}

/**
 * A test directory also holds what its tests share, which would fail for printing no TAP. A file is
 * taken for that only if it declares no test, and is imported, exports something, is named so, or
 * is plain data beside files that do declare tests.
 */
function findHelpers(files: string[]): string[] {
  const texts = new Map(files.map((file) => [file, fs.readFileSync(file, "utf8")]));
  const imported = new Set(
    [...texts].flatMap(([file, text]) =>
      Array.from(text.matchAll(RELATIVE_IMPORT), ([, name = ""]) =>
        moduleName(path.join(path.dirname(file), name)),
      ),
    ),
  );
  const someDeclare = [...texts.values()].some((text) => DECLARES_TESTS.test(text));
  return files.filter((file) => {
    const text = texts.get(file) ?? "";
    if (TEST_NAME.test(file) || DECLARES_TESTS.test(text)) return false;
    if (someDeclare && !TESTING.test(text)) return true;
    const name = IN_TEST_DIRECTORY.exec(file)?.[1] ?? "";
    return imported.has(moduleName(file)) || EXPORTS.test(text) || HELPER_NAME.test(name);
  });
}

/** Picks the test files among a directory's scripts, and says which it has left out as helpers. */
export function searchWider(scripts: string[]): { tests: string[]; notices: string[] } {
  // From inside test/, its name is no part of a relative path.
  const here = `${path.basename(process.cwd())}/`;
  const files = scripts
    .map((file) => displayPath(file))
    .filter((file) => TEST_NAME.test(file) || IN_TEST_DIRECTORY.test(here + file));
  const helpers = findHelpers(files).sort();
  const notice = `taken for helpers, and not run: ${someOf(helpers)}; "tapcheck.files" in package.json can name the test files`;
  return {
    tests: files.filter((file) => !helpers.includes(file)),
    notices: helpers.length > 0 ? [notice] : [],
  };
}
