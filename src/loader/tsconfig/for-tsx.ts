// tsx takes one tsconfig for a whole process. This makes the one that comes nearest to each file
// having its own: that of the test file, for every file.
import { atExit } from "../../system/command-output.ts";
import { fs, path } from "../../system/node.ts";
import type { Tsconfigs } from "./tsconfigs.ts";

/** Gives a function that names the tsconfig for a test file's process, unless tsx's own choice will do. */
export function createTsxConfigs(tsconfigs: Tsconfigs): (file: string) => string | undefined {
  const written = new Map<string, string>();
  let directory: string | undefined;
  const write = (text: string): string => {
    if (directory === undefined) {
      const made = fs.mkdtempSync(
        path.join(process.getBuiltinModule("node:os").tmpdir(), "tapcheck-tsconfig-"),
      );
      atExit(() => fs.rmSync(made, { recursive: true, force: true }));
      directory = made;
    }
    const file = path.join(directory, `tsconfig.${written.size}.json`);
    fs.writeFileSync(file, text);
    written.set(text, file);
    return file;
  };
  return (file) => {
    const { starting } = tsconfigs;
    const own = tsconfigs.ownOf(file);
    if (!own || own.problem !== undefined) return undefined;
    const { included } = tsconfigs.choose(file);
    const lacksSettings = !included && Object.keys(tsconfigs.settingsOf(file).options).length > 0;
    if (own === starting && !lacksSettings && !tsconfigs.isForced) return undefined;
    const baseUrls = [own.baseUrl, starting?.baseUrl].flatMap((base) =>
      base ? path.join(base, "*") : [],
    );
    const anyName = [...(own.paths["*"] ?? []), ...(starting?.paths["*"] ?? []), ...baseUrls];
    const paths = { ...starting?.paths, ...own.paths, ...(anyName.length > 0 && { "*": anyName }) };
    const { baseUrl: _relative, ...options } = own.config.compilerOptions ?? {};
    const folders = [own, starting].flatMap((tsconfig) =>
      tsconfig ? path.dirname(tsconfig.path) : [],
    );
    const include = [...folders, path.dirname(file)].map(
      (folder) => `${folder.replaceAll(path.sep, "/")}/**/*`,
    );
    const text = JSON.stringify({ compilerOptions: { ...options, paths }, include, exclude: [] });
    return written.get(text) ?? write(text);
  };
}
