// Where the user's project lies.
import { findUp } from "./files.ts";
import { path } from "./node.ts";

/** Where the process started; tests may change directory later. */
export const startDirectory: string = process.cwd();

/** The directory of the nearest package.json, or else the starting one. */
export function projectRoot(): string {
  const manifest = findUp(startDirectory, "package.json");
  return manifest ? path.dirname(manifest) : startDirectory;
}

/** Where state and compiled code are kept. */
export function cacheRoot(): string {
  return path.join(projectRoot(), "node_modules", ".cache", "tapcheck");
}
