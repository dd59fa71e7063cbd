// ES modules that stand for something else: a CommonJS module of the project's, or a replacement.
import { readBytes } from "../../system/files.ts";
import { Module } from "../../system/node.ts";
import { type Context, isOurs } from "../context.ts";
import { compiler } from "../project-files.ts";

/** How a facade's code reaches the loader. */
export const LOADER: string = 'process[Symbol.for("tapcheck.loader")]';

/** Under its file's URL, a facade would pass for that file in coverage, stacks and debuggers. */
const NAME = "//# sourceURL=node:tapcheck/facade";

/** An ES module that exports the members of an object, and `defaultExport`, in which `all` is that object. */
export function facadeCode(
  expression: string,
  names: Iterable<string>,
  defaultExport: string,
): string {
  const quoted = [...names]
    .filter((name) => name !== "default")
    .map((name) => JSON.stringify(name));
  const members = quoted.map(
    (name, index) =>
      `const _${index}=${name === '"module.exports"' ? "all" : `member(${name})`};export{_${index} as ${name}};`,
  );
  return `const all=${expression},member=(name)=>{try{return all[name]}catch{}};export default ${defaultExport};${members.join("")}\n${NAME}`;
}

/** The names that `import` is to find in a CommonJS module, with those that it passes on from others. */
export function exportedNames(context: Context, entry: string): Set<string> {
  const names = new Set(Number.parseInt(process.versions.node, 10) >= 23 ? ["module.exports"] : []);
  const files = new Set([entry]);
  for (const file of files) {
    const { exports = [], reexports = [] } =
      (isOurs(file)
        ? context.files.load(file, "commonjs").facts.exported
        : compiler().exportsOf(readBytes(file).toString())) ?? {};
    for (const name of exports) names.add(name);
    for (const specifier of reexports) {
      try {
        if (!Module.isBuiltin(specifier)) files.add(Module.createRequire(file).resolve(specifier));
      } catch {
        // Running the module will say so.
      }
    }
  }
  return names;
}
