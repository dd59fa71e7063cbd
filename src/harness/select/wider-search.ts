// Where other runners keep their tests, for a project in which no file has the usual names.
import { scan, tokensOf } from "../../loader/compile/scan.ts";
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
/** A call that declares a test, at the start of a line. */
const DECLARES_TESTS = /^(await )?(TEST\w*|(\w+\.)?test|it|describe|suite|tape?)(\.\w+)*\s*\(/m;
const RUNNER = /^(tapcheck|node:test|tape)$/;
/** Words without which a file can hardly test anything, unless it leaves that to another file. */
const TESTING = /assert|expect|check|\b(test|it|describe|tape?|ok)\b|["']\.\.?\//i;
const EXPORTS = /^(export (?!\{\s*\})|module\.exports\b|exports\.)/m;

/** What `./a`, `./a.js`, `./a.ts` and `./a/index.ts` have in common. */
function moduleName(file: string): string {
  return path.resolve(file).replace(/([\\/]index)?\.[cm]?[jt]sx?$/, "");
}

/** A file that may be a test or a helper. */
interface Candidate {
  file: string;
  text: string;
  imports: string[];
}

function readCandidate(file: string): Candidate {
  const text = fs.readFileSync(file, "utf8");
  const { requests } = scan(tokensOf(text));
  return { file, text, imports: requests.map(({ specifier }) => specifier) };
}

/** Whether it declares tests for a runner somewhere, perhaps in a loop or a function. */
function declaresAnywhere({ text, imports }: Candidate): boolean {
  return (
    imports.some((name) => RUNNER.test(name)) && DECLARES_TESTS.test(text.replace(/^[ \t]+/gm, ""))
  );
}

/**
 * A test directory also holds what its tests share, which would fail for printing no TAP. A file is
 * taken for that only if it declares no test, and is imported, exports something, is named so, or
 * is plain data beside files that do declare tests.
 */
function findHelpers(files: string[]): string[] {
  const candidates = files.map(readCandidate);
  const imported = new Set(
    candidates.flatMap(({ file, imports }) =>
      imports
        .filter((name) => name.startsWith("."))
        .map((name) => moduleName(path.join(path.dirname(file), name))),
    ),
  );
  const someDeclare = candidates.some(({ text }) => DECLARES_TESTS.test(text));
  const isHelper = (candidate: Candidate): boolean => {
    const { file, text } = candidate;
    if (TEST_NAME.test(file) || DECLARES_TESTS.test(text)) return false;
    if (imported.has(moduleName(file))) return true;
    if (declaresAnywhere(candidate)) return false;
    if (someDeclare && !TESTING.test(text)) return true;
    return EXPORTS.test(text) || HELPER_NAME.test(IN_TEST_DIRECTORY.exec(file)?.[1] ?? "");
  };
  return candidates.filter(isHelper).map(({ file }) => file);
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
