// tsx takes one tsconfig for a whole process. This makes the one that comes nearest to each file
// having its own: that of the test file, for every file.
import { scratchDirectory } from "../../system/command-output.ts";
import { remembering } from "../../system/maps.ts";
import { fs, path } from "../../system/node.ts";
import type { Tsconfigs } from "./tsconfigs.ts";

/** Gives a function that names the tsconfig for a test file's process, unless tsx's own choice will do. */
export function createTsxConfigs(tsconfigs: Tsconfigs): (file: string) => string | undefined {
  const write = remembering((text: string): string => {
    const file = path.join(scratchDirectory("tsconfig").directory, "tsconfig.json");
    fs.writeFileSync(file, text);
    return file;
  });
  return (file) => {
    const { starting, only } = tsconfigs;
    const own = tsconfigs.ownOf(file);
    if (!own || own.problem !== undefined) return undefined;
    const { included } = tsconfigs.choose(file);
    const lacksSettings = !included && Object.keys(tsconfigs.settingsOf(file).options).length > 0;
    if (own === starting && !lacksSettings && only === undefined) return undefined;
    const both = starting ? [own, starting] : [own];
    const baseUrls = both.flatMap(({ baseUrl }) => (baseUrl ? path.join(baseUrl, "*") : []));
    const anyName = [...both.flatMap(({ paths }) => paths["*"] ?? []), ...baseUrls];
    const paths = { ...starting?.paths, ...own.paths, ...(anyName.length > 0 && { "*": anyName }) };
    const { baseUrl: _relative, ...options } = own.config.compilerOptions ?? {};
    const places = [...both.map((tsconfig) => tsconfig.path), file];
    const include = places.map((place) => `${path.dirname(place).replaceAll(path.sep, "/")}/**/*`);
    return write(JSON.stringify({ compilerOptions: { ...options, paths }, include, exclude: [] }));
  };
}
