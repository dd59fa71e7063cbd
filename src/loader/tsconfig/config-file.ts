// One tsconfig file, with all that it extends.
import type { TsConfigJson, TsConfigResult } from "get-tsconfig";
import { decodeText } from "../../system/encoding.ts";
import { causeOf } from "../../system/errors.ts";
import { findUp, kindOf } from "../../system/files.ts";
import { ensure } from "../../system/maps.ts";
import { path } from "../../system/node.ts";
import { requireOwn } from "../../system/own-files.ts";
import { isBelow } from "../../system/paths.ts";
import { readBytes } from "../../system/real-fs.ts";
import { look, restOn } from "../findings.ts";
import { unsettled } from "../stamps.ts";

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

function installedTypeScript(directory: string): number | undefined {
  const manifest = findUp(directory, "node_modules/typescript/package.json", look);
  const version = manifest && /"version"\s*:\s*"(\d+)/.exec(decodeText(readBytes(manifest)))?.[1];
  return version ? Number(version) : undefined;
}

/**
 * The library asks its cache before it reads or looks for a file. So this one learns what a tsconfig
 * rests on, and gives the text in any encoding that tsc reads.
 */
class Reads extends Map<string, string> {
  readonly inputs = new Set<string>();
  hidesBaseUrl = false;

  override get(call: string): string | undefined {
    const [, action, name] = /^(readFileSync|existsSync):(.*?)(?::utf8)?$/s.exec(call) ?? [];
    if (name === undefined) return super.get(call);
    const file = path.resolve(name);
    this.inputs.add(file);
    if (!look(file) || action !== "readFileSync" || kindOf(file) !== "file") return undefined;
    const text = decodeText(readBytes(file));
    return this.hidesBaseUrl ? text.replaceAll('"baseUrl"', '"hiddenBaseUrl"') : text;
  }
}

function parse(file: string, reads: Reads): ConfigFile {
  const library = requireOwn<Library>("get-tsconfig");
  const directory = path.dirname(file);
  const typescript = installedTypeScript(directory);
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
    inputs: [...reads.inputs],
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

/** Reads a tsconfig. That takes a library which is slow to load. */
export function readConfigFile(file: string): ConfigFile {
  const reads = new Reads();
  try {
    return parse(file, reads);
  } catch (error) {
    // Each process is to meet the problem itself, and tell of it.
    restOn(unsettled(file));
    const inputs = [...reads.inputs];
    return { path: file, inputs, config: {}, references: [], paths: {}, problem: causeOf(error) };
  }
}

const matchers = new WeakMap<ConfigFile, (file: string) => unknown>();

/** Whether a tsconfig's `files`, `include` and `exclude` take in a file. */
export function includes(tsconfig: ConfigFile, file: string): boolean {
  if (tsconfig.problem !== undefined) return false;
  const matcher = ensure(matchers, tsconfig, ({ config }) => {
    const { createFilesMatcher } = requireOwn<Library>("get-tsconfig");
    return createFilesMatcher({ path: tsconfig.path.replaceAll(path.sep, "/"), config });
  });
  return matcher(file) !== undefined;
}

/** The paths that `paths` offers for a specifier, or undefined if none of its patterns fits. */
export function mappedPaths(paths: ConfigFile["paths"], specifier: string): string[] | undefined {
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
