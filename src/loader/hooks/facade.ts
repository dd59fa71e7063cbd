// ES modules that stand for something else: CommonJS, JSON, an asset, or a replacement.
import { unlessThrown } from "../../system/attempt.ts";
import { readJson } from "../../system/files.ts";
import { remembering } from "../../system/maps.ts";
import { Module, NODE_MAJOR } from "../../system/node.ts";
import { isOwnFile } from "../../system/own-files.ts";
import { loadPart } from "../../system/parts.ts";
import { readBytes } from "../../system/real-fs.ts";
import { isOurs } from "../module-names.ts";
import type { ProjectFiles } from "../project-files.ts";

/** How a facade's code reaches the loader. */
export const LOADER: string = 'process[Symbol.for("tapcheck.loader")]';

/** Under its file's URL, a facade would pass for that file in coverage, stacks and debuggers. */
const NAME = "//# sourceURL=node:tapcheck/facade";

/** An ES module that exports the members of an object, and `defaultExport`, in which `all` is that object. */
export function facadeCode(expression: string, names: string[], defaultExport = "all"): string {
  const quoted = names.filter((name) => name !== "default").map((name) => JSON.stringify(name));
  const members = quoted.map(
    (name, index) =>
      `const _${index}=${name === '"module.exports"' ? "all" : `member(${name})`};export{_${index} as ${name}};`,
  );
  return `const all=${expression},member=(name)=>{try{return all[name]}catch{}};export default ${defaultExport};${members.join("")}\n${NAME}`;
}

/** Whether a file is one of tapcheck's thin ES modules. */
export function isOwnEntry(file: string): boolean {
  return isOwnFile(file) && file.endsWith(".js");
}

/** The code of one of those, with a `require` for the import of its bundle on its first line. */
export const ownEntryCode = remembering((file: string): string => {
  const code = readBytes(file).toString();
  if (!code.startsWith("import bundle ")) return code;
  const bundle = JSON.stringify(file.replace(/js$/, "cjs"));
  return `const bundle = ${LOADER}.require(${bundle});${code.slice(code.indexOf("\n"))}`;
});

/** The names that `import` is to find in JSON. */
export function jsonNames(files: ProjectFiles, file: string): string[] {
  try {
    const value = readJson(file);
    return typeof value === "object" && !Array.isArray(value) ? Object.keys(value) : [];
  } catch (error) {
    // The compiler's error shows the place.
    files.load(file, "module");
    throw error;
  }
}

/** The names that `import` is to find in a CommonJS module, with those that it passes on from others. */
export function exportedNames(files: ProjectFiles, entry: string): string[] {
  const names = new Set(NODE_MAJOR >= 23 ? ["module.exports"] : []);
  const reached = new Set([entry]);
  for (const file of reached) {
    const exported = isOurs(file)
      ? files.load(file, "commonjs").facts.exported
      : loadPart("compiler").exportsOf(readBytes(file).toString());
    for (const name of exported?.exports ?? []) names.add(name);
    for (const specifier of exported?.reexports ?? []) {
      // If it is missing, running the module will say so.
      const other = unlessThrown(() => Module.createRequire(file).resolve(specifier));
      if (other && !Module.isBuiltin(specifier)) reached.add(other);
    }
  }
  return [...names];
}
