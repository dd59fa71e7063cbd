// The files that a test file depends on, for `--watch`.
import fs from "node:fs";
import path from "node:path";
import { isScript } from "../../system/file-types.ts";
import { findUp } from "../../system/files.ts";
import { requireOwn } from "../../system/own-files.ts";

export interface Imports {
  /** Real, absolute paths. */
  files: Set<string>;
  /** False when an import could not be followed, so that a new file may be what it wants. */
  complete: boolean;
}

/** Follows a file's imports with esbuild's bundler, as far as installed packages. */
export async function findImports(test: string): Promise<Imports> {
  const files = new Set([path.resolve(test), path.resolve(`${test}.snap`)]);
  if (!isScript(test)) return { files, complete: true };
  try {
    files.add(fs.realpathSync(test));
    await requireOwn<typeof import("esbuild")>("esbuild").build({
      entryPoints: [path.resolve(test)],
      tsconfig: findUp(process.cwd(), "tsconfig.json"),
      external: ["tapcheck", "*.node"],
      bundle: true,
      write: false,
      platform: "node",
      format: "esm",
      logLevel: "silent",
      plugins: [
        {
          name: "imports",
          setup: (build) =>
            build.onLoad({ filter: /./, namespace: "file" }, ({ path: file }) => {
              if (file.split(path.sep).includes("node_modules"))
                return { contents: "module.exports = {}" };
              files.add(file);
              return undefined;
            }),
        },
      ],
    });
    return { files, complete: true };
  } catch {
    return { files, complete: false };
  }
}
