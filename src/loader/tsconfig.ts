// The tsconfig.json that tsx would use: the one nearest to the starting directory.
import type { TsConfigJsonResolved, TsConfigResult } from "get-tsconfig";
import { findUp, readJson } from "../system/files.ts";
import { fs, path } from "../system/node.ts";
import { requireOwn } from "../system/own-files.ts";
import { startDirectory } from "../system/project.ts";

type Library = typeof import("get-tsconfig");

export interface Tsconfig {
  /** Changes whenever the settings do. */
  fingerprint: string;
  /** The paths that `paths` and `baseUrl` offer for a bare specifier. */
  aliases(specifier: string): string[];
  /** The settings for a file, if the configuration includes it. */
  settingsFor(file: string): TsConfigJsonResolved | undefined;
}

const NONE: Tsconfig = { fingerprint: "", aliases: () => [], settingsFor: () => undefined };

/** Like tsx, takes a configuration that cannot be read for none. */
function parse(file: string, typescript: number | undefined): Tsconfig {
  const library = requireOwn<Library>("get-tsconfig");
  let result: TsConfigResult;
  try {
    result = { path: file.replaceAll(path.sep, "/"), config: library.parseTsconfig(file) };
  } catch {
    return NONE;
  }
  // The installed TypeScript's defaults decide how class fields and sloppy code behave.
  const options = { ...result.config.compilerOptions };
  if (typescript !== undefined) options.target ??= typescript >= 6 ? "es2022" : "es5";
  if (typescript !== undefined && typescript >= 6) options.strict ??= true;
  result.config.compilerOptions = options;
  let aliases: Tsconfig["aliases"] | undefined;
  let settingsFor: Tsconfig["settingsFor"] | undefined;
  return {
    fingerprint: JSON.stringify(result),
    aliases(specifier) {
      aliases ??= library.createPathsMatcher(result) ?? NONE.aliases;
      return aliases(specifier);
    },
    settingsFor(source) {
      settingsFor ??= library.createFilesMatcher(result);
      return settingsFor(source);
    },
  };
}

/** Reads the configuration. One that stands alone and maps no paths is parsed only to compile. */
export function readTsconfig(): Tsconfig {
  const file = findUp(startDirectory, "tsconfig.json");
  if (!file) return NONE;
  const manifest = findUp(
    path.dirname(file),
    path.join("node_modules", "typescript", "package.json"),
  );
  const typescript = manifest ? Number.parseInt(String(readJson(manifest).version), 10) : undefined;
  const text = fs.readFileSync(file, "utf8");
  if (/extends|paths|baseUrl|\\u/.test(text)) return parse(file, typescript);
  let parsed: Tsconfig | undefined;
  return {
    fingerprint: `${file} ${typescript} ${text}`,
    aliases: NONE.aliases,
    settingsFor(source) {
      parsed ??= parse(file, typescript);
      return parsed.settingsFor(source);
    },
  };
}
