// The files on which the test files' results depend, for `--changed` and `--watch`.
import { ImportGraph, type Link, SET_UP } from "../../loader/import-graph.ts";
import { isScript } from "../../system/file-types.ts";
import { findUp, kindOf } from "../../system/files.ts";
import { ensure, remembering } from "../../system/maps.ts";
import { path } from "../../system/node.ts";
import { isInstalled } from "../../system/own-files.ts";
import { projectRoot } from "../../system/project.ts";
import type { Options } from "../options/table.ts";
import { realPath } from "./real-path.ts";

/** The modules with which code starts other programs or threads. */
const PROGRAM_STARTER =
  /^((node:)?(child_process|worker_threads|cluster)|execa|tinyexec|cross-spawn|nano-spawn|zx)$/;
const FILE_READER = /^((node:)?(fs|fs\/promises|sqlite|wasi)|node:test)$/;

/** What one file depends on directly. Paths are real and absolute, and none is in an installed package. */
export interface Needs {
  /** The files that it loads. */
  imports: string[];
  /** Those, and the paths, with or without a file, that decide how and what it loads. */
  inputs: string[];
  /** It imports by a name that it computes, and so may depend on any script. */
  computed?: boolean;
  /** It may depend on anything: it starts a program, is no script, or cannot be followed. */
  opaque?: boolean;
  /** It can read files, by itself or through an installed package. */
  readsFiles?: boolean;
}

/** One graph for all the tests: each test file under the name that it runs by, and each module under its path. */
export type Dependencies = Map<string, Needs>;

/** A mention of a script may start it, as a worker's URL does. Any other file is only read. */
function isLoaded({ kind, file }: Link): boolean {
  return file !== undefined && (kind !== "mention" || isScript(file));
}

/** A script in the command of `--exec`, or among Node's flags, runs before each test as a set-up module does. */
function scriptsInCommand({ exec = [], nodeArg = [] }: Options): string[] {
  const inherited = process.env.NODE_OPTIONS?.match(/(?:[^\s"]|"[^"]*")+/g) ?? [];
  return [...exec, ...nodeArg, ...inherited.map((word) => word.replaceAll('"', ""))]
    .map((word) => word.replace(/^--[\w-]+=/, ""))
    .filter((word) => isScript(word) && kindOf(word) === "file")
    .map((file) => path.resolve(file));
}

function needsOf(file: string, graph: ImportGraph, realPlace: (place: string) => string): Needs {
  if (!isScript(file)) return { imports: [], inputs: [] };
  const { links, looks } = graph.step(file);
  const facts = graph.factsOf(file);
  const { tsconfigs } = graph.files;
  const asked = [...new Set([...tsconfigs.askedAbout(file), tsconfigs.starting])];
  const manifest = findUp(path.dirname(file), "package.json") ?? [];
  const settings = [manifest, ...asked.map((tsconfig) => tsconfig?.inputs ?? [])]
    .flat()
    .filter((input) => kindOf(input) !== "directory");
  const places = [...looks.map(realPlace), ...settings.map(realPath)];
  const imports = links.filter(isLoaded).flatMap((link) => link.file ?? []);
  const imported = links.filter(({ kind }) => kind !== "mention");
  return {
    imports,
    inputs: [...imports, ...places.filter((place) => !isInstalled(place))],
    computed: facts?.computed,
    opaque:
      (facts === undefined && file !== SET_UP) ||
      // One that cannot be read does not tell where its aliases lead.
      asked.some((tsconfig) => tsconfig?.problem !== undefined) ||
      imported.some((link) => link.leadsTo === "nothing" || PROGRAM_STARTER.test(link.specifier)),
    readsFiles: imported.some(
      (link) => link.leadsTo === "package" || FILE_READER.test(link.specifier),
    ),
  };
}

/** Reads what the test files depend on. Node's resolver remembers, so ask once a thread. */
export function findDependencies(tests: string[], options: Options): Dependencies {
  const setUp = [...(options.import ?? []), ...scriptsInCommand(options)];
  const graph = new ImportGraph({ ...options, import: setUp });
  const dependencies: Dependencies = new Map();
  // The options in package.json apply to every test, even to one in a package further down.
  const manifest = path.join(projectRoot(), "package.json");
  const shared = [manifest, ...(options.envFile ?? [])].map(realPath);
  // Only the links among a place's directories are resolved, which many places share.
  const realDirectory = remembering(realPath);
  const realPlace = (place: string): string =>
    path.join(realDirectory(path.dirname(place)), path.basename(place));
  const roots = tests.map((test) => {
    const file = realPath(test);
    const snapshots = [realPath(`${test}.snap`), `${file}.snap`];
    const inputs = [file, realPlace(test), ...snapshots, ...shared, SET_UP];
    dependencies.set(test, { imports: [file], inputs, opaque: !isScript(test) });
    return file;
  });
  for (const level of graph.levels([SET_UP, ...roots], isLoaded))
    for (const file of level) dependencies.set(file, needsOf(file, graph, realPlace));
  return dependencies;
}

/** All that has a touched input or is in doubt, and all that depends on it, test files included. */
export function withDependents(
  dependencies: Dependencies,
  isTouched: (input: string) => boolean,
  isInDoubt: (needs: Needs) => unknown,
): Set<string> {
  const users = new Map<string, string[]>();
  const reached = new Set<string>();
  for (const [user, needs] of dependencies) {
    if (isInDoubt(needs)) reached.add(user);
    for (const input of needs.inputs) ensure(users, input, () => []).push(user);
  }
  for (const input of users.keys()) if (isTouched(input)) reached.add(input);
  for (const needed of reached) for (const user of users.get(needed) ?? []) reached.add(user);
  return reached;
}
