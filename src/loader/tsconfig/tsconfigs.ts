// Which tsconfig is a file's own, as an editor decides it, and what that means for the file.
import { findUp, kindOf } from "../../system/files.ts";
import { Module, path } from "../../system/node.ts";
import { isInstalled } from "../../system/own-files.ts";
import { startDirectory } from "../../system/project.ts";
import {
  type CompilerOptions,
  type ConfigFile,
  includes,
  mappedPaths,
  readConfigFile,
} from "./config-file.ts";

/** How a file's tsconfig was found. It is cached with the file's code. */
export interface Choice {
  /** The fingerprint of each tsconfig that was asked, in order. */
  asked: string[];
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
  return (
    references.length > 0 &&
    config.files?.length === 0 &&
    !config.include?.length &&
    Object.keys(settings).length === 0
  );
}

/** "*" fits every name, and so does not show that a tsconfig knows this one. */
function knowsAlias(tsconfig: ConfigFile, specifier: string): boolean {
  return Boolean(
    mappedPaths({ ...tsconfig, paths: { ...tsconfig.paths, "*": [] } }, specifier)?.length,
  );
}

/** The tsconfigs of a project. It remembers what it has read, so keep it for one run at most. */
export class Tsconfigs {
  /** Those that were asked for and could not be read. */
  readonly unreadable: ConfigFile[] = [];
  readonly #only: string | undefined;
  /** Whether the cache may be used. */
  readonly keeps: boolean;
  readonly #files = new Map<string, ConfigFile>();
  readonly #fingerprints = new Map<ConfigFile, string>();
  readonly #nearest = new Map<string, string | undefined>();
  readonly #choices = new Map<string, Choice>();
  readonly #asked = new Map<string, ConfigFile[]>();

  /** `only` names one tsconfig for all files. */
  constructor(only?: string, keeps = true) {
    this.#only = only;
    this.keeps = keeps;
  }

  /** The nearest tsconfig that includes a file, following references. */
  choose(file: string): Choice {
    let choice = this.#choices.get(file);
    if (choice) return choice;
    choice = { asked: [], included: false };
    for (const tsconfig of this.candidates(file)) {
      choice.asked.push(this.#fingerprint(tsconfig));
      choice.included = this.#only !== undefined || includes(tsconfig, file);
      if (choice.included) break;
    }
    this.#choices.set(file, choice);
    return choice;
  }

  /** Whether an earlier choice still stands. If so it is adopted, and no pattern need be matched. */
  confirm(file: string, choice: Choice): boolean {
    let count = 0;
    for (const tsconfig of this.candidates(file)) {
      if (choice.asked[count++] !== this.#fingerprint(tsconfig)) return false;
      if (choice.included && count === choice.asked.length) break;
    }
    if (count === choice.asked.length) this.#choices.set(file, choice);
    return count === choice.asked.length;
  }

  /** The tsconfigs that were asked about a file. A change to any of them may matter to it. */
  askedAbout(file: string): ConfigFile[] {
    let asked = this.#asked.get(file);
    if (asked) return asked;
    asked = [];
    const { length } = this.choose(file).asked;
    for (const tsconfig of this.candidates(file)) if (asked.push(tsconfig) === length) break;
    this.#asked.set(file, asked);
    return asked;
  }

  /** A file's own tsconfig: the one that includes it, or else the nearest. */
  ownOf(file: string): ConfigFile | undefined {
    const asked = this.askedAbout(file);
    if (this.choose(file).included) return asked.at(-1);
    const [nearest, first] = asked;
    return nearest && onlyListsReferences(nearest) && first?.path === nearest.references[0]
      ? first
      : nearest;
  }

  /** A file that no tsconfig includes gets only the settings without which it could not work. */
  settingsOf(file: string): FileSettings {
    const all = this.ownOf(file)?.config.compilerOptions ?? {};
    if (this.choose(file).included) return { options: all, withDecorators: all };
    const options = pick(all, FOR_ANY_FILE);
    const fields = all.experimentalDecorators && pick(all, CLASS_FIELDS);
    return { options, withDecorators: fields ? { ...options, ...fields } : options };
  }

  /** Whether one tsconfig was named for all files. */
  get isForced(): boolean {
    return this.#only !== undefined;
  }

  /** The tsconfig nearest to the directory that the run started in. */
  get starting(): ConfigFile | undefined {
    const file = this.#only ?? this.#nearestTo(startDirectory);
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
      const mapped = mappedPaths(tsconfig, specifier);
      if (mapped && knowsAlias(tsconfig, specifier)) return [...offers, ...mapped];
      if (Module.isBuiltin(specifier) || path.isAbsolute(specifier)) continue;
      if (mapped) offers.push(...mapped);
      else if (tsconfig.baseUrl) offers.push(path.join(tsconfig.baseUrl, specifier));
    }
    return offers;
  }

  #read(file: string): ConfigFile {
    const tsconfig = this.#files.get(file) ?? readConfigFile(file, this.keeps);
    if (tsconfig.problem !== undefined && !this.#files.has(file)) this.unreadable.push(tsconfig);
    this.#files.set(file, tsconfig);
    return tsconfig;
  }

  #fingerprint(tsconfig: ConfigFile): string {
    const text =
      this.#fingerprints.get(tsconfig) ??
      JSON.stringify([tsconfig.path, tsconfig.config, this.#only]);
    this.#fingerprints.set(tsconfig, text);
    return text;
  }

  #nearestTo(directory: string): string | undefined {
    if (!this.#nearest.has(directory))
      this.#nearest.set(directory, findUp(directory, "tsconfig.json"));
    return this.#nearest.get(directory);
  }

  *#withReferences(file: string, seen: Set<string>): Generator<ConfigFile> {
    if (seen.has(file) || !(this.#files.has(file) || kindOf(file) === "file")) return;
    seen.add(file);
    const tsconfig = this.#read(file);
    yield tsconfig;
    for (const reference of tsconfig.references) yield* this.#withReferences(reference, seen);
  }

  /** The tsconfigs that may include a file, nearest first. They are read only as they are asked for. */
  *candidates(file: string): Generator<ConfigFile> {
    if (isInstalled(file)) return;
    if (this.#only !== undefined) return yield this.#read(this.#only);
    const seen = new Set<string>();
    let next = this.#nearestTo(path.dirname(file));
    while (next !== undefined && !seen.has(`above ${next}`)) {
      yield* this.#withReferences(next, seen);
      seen.add(`above ${next}`);
      next = this.#nearestTo(path.resolve(next, "..", ".."));
    }
    // It may include files outside its own directory.
    const starting = this.#nearestTo(startDirectory);
    if (starting !== undefined) yield* this.#withReferences(starting, seen);
  }
}
