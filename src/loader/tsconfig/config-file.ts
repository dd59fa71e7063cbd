// One tsconfig file, with all that it extends. Parsing takes a library that is slow to load, so the
// outcome is cached together with the text of every file that went into it.
import type { TsConfigJson, TsConfigResult } from "get-tsconfig";
import { decodeText } from "../../system/encoding.ts";
import { causeOf } from "../../system/errors.ts";
import { findUp, kindOf, readBytes } from "../../system/files.ts";
import { fs, path } from "../../system/node.ts";
import { requireOwn } from "../../system/own-files.ts";
import { isBelow } from "../../system/paths.ts";
import { loadParts, storeEntry } from "../cache.ts";

type Library = typeof import("get-tsconfig");

/** The settings of a tsconfig. */
export type CompilerOptions = TsConfigJson.CompilerOptions;

/** A parsed tsconfig. All paths are absolute. */
export interface ConfigFile {
  path: string;
  /** Its own file, those that it extends, and the paths and directories in which they were looked for. */
  inputs: string[];
  config: TsConfigResult["config"];
  references: string[];
  paths: Record<string, string[]>;
  baseUrl?: string;
  rootDirs?: string[];
  /** Whether an import is tried everywhere as TypeScript before it is tried as JavaScript. */
  typedFirst?: boolean;
  /** Why it could not be read. It then has no settings. */
  problem?: string;
}

/** What a cached configuration rests on: each path that was looked at, and what was there. */
type Inputs = [file: string, state: string | null][];

const { realpathSync } = fs;

/** A file's text, or null if nothing is there. A package's directory may be a link, so it counts by where it leads. */
function stateOf(file: string): string | null {
  const kind = kindOf(file);
  if (kind === "directory") return `\0${realpathSync.native(file)}`;
  return kind === "file" ? decodeText(readBytes(file)) : null;
}

function installedTypeScript(directory: string): number | undefined {
  const manifest = findUp(directory, path.join("node_modules", "typescript", "package.json"));
  const version = manifest && /"version"\s*:\s*"(\d+)/.exec(stateOf(manifest) ?? "")?.[1];
  return version ? Number(version) : undefined;
}

/**
 * The library asks its cache before it reads or looks for a file. So this one learns what a tsconfig
 * rests on, and gives the text in any encoding that tsc reads.
 */
class Reads extends Map<string, string> {
  readonly inputs = new Map<string, string | null>();
  hidesBaseUrl = false;

  override get(call: string): string | undefined {
    const [, action, name] = /^(readFileSync|existsSync):(.*?)(?::utf8)?$/s.exec(call) ?? [];
    if (name === undefined) return super.get(call);
    const state = stateOf(name);
    this.inputs.set(path.resolve(name), state);
    if (action !== "readFileSync" || kindOf(name) !== "file") return undefined;
    return this.hidesBaseUrl ? state?.replaceAll('"baseUrl"', '"hiddenBaseUrl"') : String(state);
  }
}

function parse(file: string, typescript: number | undefined, reads: Reads): ConfigFile {
  const library = requireOwn<Library>("get-tsconfig");
  const directory = path.dirname(file);
  let config = library.parseTsconfig(file, reads);
  // With `baseUrl` unset, `paths` are relative to their own file. The library notes which that is
  // only if it has no `baseUrl`.
  reads.hidesBaseUrl = config.compilerOptions?.baseUrl === null;
  if (reads.hidesBaseUrl) config = library.parseTsconfig(file, reads);
  const options: CompilerOptions = { ...config.compilerOptions };
  // null unsets an option that was inherited.
  for (const [name, value] of Object.entries(options))
    if (value === null) Reflect.deleteProperty(options, name);
  // The installed TypeScript's defaults decide how class fields and sloppy code behave.
  if (typescript !== undefined) options.target ??= typescript >= 6 ? "es2022" : "es5";
  if (/^es[35]$/i.test(options.target ?? "")) options.module ??= "commonjs";
  const isModern = typescript !== undefined && typescript >= 6;
  if (isModern) options.strict ??= true;
  if (isModern) options.esModuleInterop ??= true;
  config.compilerOptions = options;
  const substitute = library.createPathsMatcher({ path: file, config });
  const resolution = options.moduleResolution ?? (isModern ? "bundler" : "node10");
  return {
    path: file,
    inputs: [...reads.inputs.keys()],
    config,
    references: (config.references ?? []).map((reference) => {
      const target = path.resolve(directory, reference.path);
      return target.endsWith(".json") ? target : path.join(target, "tsconfig.json");
    }),
    // Asked for a pattern itself, the matcher gives its substitutions with their stars in place.
    paths: Object.fromEntries(
      Object.keys(options.paths ?? {}).map((pattern) => [pattern, substitute?.(pattern) ?? []]),
    ),
    baseUrl: options.baseUrl === undefined ? undefined : path.resolve(directory, options.baseUrl),
    rootDirs: options.rootDirs?.map((root) => path.resolve(directory, root)),
    typedFirst: /^node(10)?$/.test(resolution),
  };
}

/** Reads a tsconfig. `keep` is whether the cache may be used. */
export function readConfigFile(file: string, keep: boolean): ConfigFile {
  const reads = new Reads();
  try {
    const typescript = installedTypeScript(path.dirname(file));
    const key = `tsconfig 3\0${file}\0${typescript}`;
    const stored = keep ? loadParts(key)?.[0] : undefined;
    const [cached, earlier]: [ConfigFile?, Inputs?] = stored ? JSON.parse(stored.toString()) : [];
    if (cached && earlier?.every(([name, state]) => stateOf(name) === state)) return cached;
    const parsed = parse(file, typescript, reads);
    if (keep) storeEntry(key, [JSON.stringify([parsed, [...reads.inputs]])]);
    return parsed;
  } catch (error) {
    const problem = causeOf(error);
    return {
      path: file,
      inputs: [...reads.inputs.keys()],
      config: {},
      references: [],
      paths: {},
      problem,
    };
  }
}

const matchers = new WeakMap<ConfigFile, (file: string) => unknown>();

/** Whether a tsconfig's `files`, `include` and `exclude` take in a file. */
export function includes(tsconfig: ConfigFile, file: string): boolean {
  if (tsconfig.problem !== undefined) return false;
  const matcher =
    matchers.get(tsconfig) ??
    requireOwn<Library>("get-tsconfig").createFilesMatcher({
      path: tsconfig.path.replaceAll(path.sep, "/"),
      config: tsconfig.config,
    });
  matchers.set(tsconfig, matcher);
  return matcher(file) !== undefined;
}

/** The paths that `paths` offers for a specifier, or undefined if none of its patterns fits. */
export function mappedPaths({ paths }: ConfigFile, specifier: string): string[] | undefined {
  if (Object.hasOwn(paths, specifier)) return paths[specifier];
  let best: { prefix: string; targets: string[] } | undefined;
  for (const [pattern, targets] of Object.entries(paths)) {
    const [prefix = "", suffix] = pattern.split("*");
    if (suffix === undefined || (best && best.prefix.length >= prefix.length)) continue;
    const rest = specifier.slice(prefix.length);
    if (!specifier.startsWith(prefix) || !rest.endsWith(suffix)) continue;
    const star = rest.slice(0, rest.length - suffix.length);
    best = { prefix, targets: targets.map((target) => target.replace("*", () => star)) };
  }
  return best?.targets;
}

/** A path, and then the same place in each of the other `rootDirs`. */
export function withRootDirs(tsconfig: ConfigFile | undefined, place: string): string[] {
  const roots = tsconfig?.rootDirs ?? [];
  const [own] = roots.filter((root) => isBelow(place, root)).sort((a, b) => b.length - a.length);
  if (own === undefined) return [place];
  const others = roots.filter((root) => root !== own);
  return [place, ...others.map((root) => path.join(root, place.slice(own.length)))];
}
