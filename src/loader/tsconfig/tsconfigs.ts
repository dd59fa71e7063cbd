// Which tsconfig is a file's own, as an editor decides it, and what that means for the file.
import { findUp, kindOf } from "../../system/files.ts";
import { Module, path } from "../../system/node.ts";
import { isInstalled } from "../../system/own-files.ts";
import { startDirectory } from "../../system/project.ts";
import { look, rememberFindings } from "../findings.ts";
import {
  type CompilerOptions,
  type ConfigFile,
  includes,
  mappedPaths,
  readConfigFile,
} from "./config-file.ts";

/** How a file's tsconfig was found. */
interface Choice {
  /** The tsconfigs that were asked, in order. A change to any of them may matter to the file. */
  asked: ConfigFile[];
  /** Whether the last of them includes the file. If not, none does. */
  included: boolean;
}

/** What decides how a file is compiled. */
export interface FileSettings {
  options: CompilerOptions;
  /** The options if the file turns out to have decorators, which depend on how class fields work. */
  withDecorators: CompilerOptions;
}

const FOR_ANY_FILE = [
  "jsx",
  "jsxFactory",
  "jsxFragmentFactory",
  "jsxImportSource",
  "experimentalDecorators",
  "emitDecoratorMetadata",
];
const CLASS_FIELDS = ["target", "useDefineForClassFields"];

function pick(options: CompilerOptions, names: string[]): CompilerOptions {
  return Object.fromEntries(Object.entries(options).filter(([name]) => names.includes(name)));
}

/** Such a tsconfig, as Vite's is, leaves the settings to the first of its references. */
function onlyListsReferences({ config, paths, references }: ConfigFile): boolean {
  const settings = { ...paths, ...pick(config.compilerOptions ?? {}, FOR_ANY_FILE) };
  const hasNoFiles = config.files?.length === 0 && !config.include?.length;
  return references.length > 0 && hasNoFiles && Object.keys(settings).length === 0;
}

/** "*" fits every name, and so does not show that a tsconfig knows this one. */
function knowsAlias({ paths }: ConfigFile, specifier: string): boolean {
  return Boolean(mappedPaths({ ...paths, "*": [] }, specifier)?.length);
}

/** The tsconfigs of a project. It remembers what it has read, so keep it for one run at most. */
export class Tsconfigs {
  /** Those that were asked for and could not be read. */
  readonly unreadable: ConfigFile[] = [];
  /** The one tsconfig for all files, if one was named. */
  readonly only: string | undefined;
  /** Whether the cache may be used. */
  readonly keeps: boolean;
  readonly #read: (tsconfig: string) => ConfigFile;
  readonly #includes: (tsconfigAndFile: string) => boolean;
  readonly #isFile = rememberFindings((file) => look(file) && kindOf(file) === "file");
  /** The path of the tsconfig that is nearest to a directory. */
  readonly nearestTo = rememberFindings((directory) => findUp(directory, "tsconfig.json", look));

  constructor(only?: string, keeps = true) {
    this.only = only;
    this.keeps = keeps;
    this.#read = rememberFindings((file) => {
      const tsconfig = readConfigFile(file);
      if (tsconfig.problem !== undefined) this.unreadable.push(tsconfig);
      return tsconfig;
    }, keeps && "tsconfig");
    this.#includes = rememberFindings((both) => {
      const [tsconfig = "", file = ""] = both.split("\0");
      return includes(this.#read(tsconfig), file);
    }, keeps && "includes");
  }

  /** Looks for the nearest tsconfig that includes a file, following references. */
  readonly choose = rememberFindings((file): Choice => {
    const asked: ConfigFile[] = [];
    for (const tsconfig of this.candidates(file)) {
      asked.push(tsconfig);
      if (this.only !== undefined || this.#includes(`${tsconfig.path}\0${file}`))
        return { asked, included: true };
    }
    return { asked, included: false };
  });

  /** The tsconfigs that were asked about a file. */
  askedAbout(file: string): ConfigFile[] {
    return this.choose(file).asked;
  }

  /** A file's own tsconfig: the one that includes it, or else the nearest. */
  ownOf(file: string): ConfigFile | undefined {
    const { asked, included } = this.choose(file);
    if (included) return asked.at(-1);
    const [nearest, first] = asked;
    const defers = nearest && onlyListsReferences(nearest) && first?.path === nearest.references[0];
    return defers ? first : nearest;
  }

  /** A file that no tsconfig includes gets only the settings without which it could not work. */
  settingsOf(file: string): FileSettings {
    const all = this.ownOf(file)?.config.compilerOptions ?? {};
    if (this.choose(file).included) return { options: all, withDecorators: all };
    const options = pick(all, FOR_ANY_FILE);
    const fields = all.experimentalDecorators && pick(all, CLASS_FIELDS);
    return { options, withDecorators: fields ? { ...options, ...fields } : options };
  }

  /** The tsconfig nearest to the directory that the run started in. */
  get starting(): ConfigFile | undefined {
    const file = this.only ?? this.nearestTo(startDirectory);
    return file === undefined ? undefined : this.#read(file);
  }

  /**
   * The paths that a bare specifier may stand for. One that the file's own tsconfig maps leads nowhere
   * else. The name of one of Node's modules is an alias only where a pattern spells it out.
   */
  aliases(specifier: string, file: string): string[] {
    if (isInstalled(file)) return [];
    const offers: string[] = [];
    for (const tsconfig of new Set([this.ownOf(file), this.askedAbout(file)[0], this.starting])) {
      if (!tsconfig) continue;
      const mapped = mappedPaths(tsconfig.paths, specifier);
      if (mapped && knowsAlias(tsconfig, specifier)) return [...offers, ...mapped];
      if (Module.isBuiltin(specifier) || path.isAbsolute(specifier)) continue;
      if (mapped) offers.push(...mapped);
      else if (tsconfig.baseUrl) offers.push(path.join(tsconfig.baseUrl, specifier));
    }
    return offers;
  }

  *#withReferences(file: string, seen: Set<string>): Generator<ConfigFile> {
    if (seen.has(file) || !this.#isFile(file)) return;
    seen.add(file);
    const tsconfig = this.#read(file);
    yield tsconfig;
    for (const reference of tsconfig.references) yield* this.#withReferences(reference, seen);
  }

  /** The tsconfigs that may include a file, nearest first. They are read only as they are asked for. */
  *candidates(file: string): Generator<ConfigFile> {
    if (isInstalled(file)) return;
    if (this.only !== undefined) return yield this.#read(this.only);
    const seen = new Set<string>();
    let next = this.nearestTo(path.dirname(file));
    while (next !== undefined && !seen.has(`above ${next}`)) {
      yield* this.#withReferences(next, seen);
      seen.add(`above ${next}`);
      next = this.nearestTo(path.resolve(next, "..", ".."));
    }
    // It may include files outside its own directory.
    const starting = this.nearestTo(startDirectory);
    if (starting !== undefined) yield* this.#withReferences(starting, seen);
  }
}
