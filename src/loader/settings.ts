// What the command tells the loader. Forked children and workers inherit it with the environment.
import { recordLine } from "../protocol/records.ts";
import { fs } from "../system/node.ts";
import { oneLine } from "../system/text.ts";
import { writeFully } from "../system/write.ts";

/** The variable that holds the settings, as JSON. */
export const LOADER_VARIABLE = "TAPCHECK_LOADER";

/** The options that decide how files load. Paths are absolute. */
export interface LoaderSettings {
  /** The one tsconfig for all files. */
  tsconfig?: string;
  /** Set-up modules: paths, or the names of packages. */
  setUp?: string[];
  /** Stop at the start of the test file. */
  pause?: boolean;
  /** Have the runtime say how long the file took to reach its first test. */
  timeImports?: boolean;
  verbose?: boolean;
  /** The user's flags for Node, which workers and forks get too. */
  nodeArgs?: string[];
  importMetaEnv?: boolean;
}

/** This process's settings. */
export function readLoaderSettings(): LoaderSettings {
  return JSON.parse(process.env[LOADER_VARIABLE] ?? "{}");
}

const { writeSync } = fs;
const supervised = process.env.TAPCHECK_HARNESS !== undefined;

/** Tells the user something that fails nothing. Standard output is the runtime's, and may be in mid-line. */
export function tellUser(text: string): void {
  const record = supervised ? recordLine("notice", text) : "";
  writeFully(writeSync, 2, `tapcheck: ${oneLine(text)}\n${record}`);
}
