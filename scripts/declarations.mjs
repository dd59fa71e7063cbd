// The package's type declarations: one set, as CommonJS, which ES modules can import too.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

/** Writes the declarations of these public entries, and of all that they lead to, into dist/. */
export function writeDeclarations(entries) {
  const manifest = createRequire(import.meta.url).resolve("typescript/package.json");
  const tsc = [path.join(path.dirname(manifest), "bin", "tsc"), "-p", "tsconfig.build.json"];
  execFileSync(process.execPath, tsc, { stdio: ["ignore", 2, 2] });

  const needed = new Set(entries.map((name) => path.resolve(`dist/types/${name}.d.ts`)));
  for (const file of needed) {
    const code = readFileSync(file, "utf8").replace(/\/\*\*.*?\*\//gs, "");
    for (const [, name] of code.matchAll(/"(\.[\w./-]+)\.ts"/g)) {
      needed.add(path.resolve(path.dirname(file), `${name}.d.ts`));
    }
  }
  for (const name of readdirSync("dist/types", { recursive: true })) {
    const file = path.resolve("dist/types", name);
    if (name.endsWith(".d.ts") && !needed.has(file)) rmSync(file);
  }
  writeFileSync("dist/types/package.json", '{ "type": "commonjs" }\n');
  for (const name of entries) {
    writeFileSync(`dist/${name}.d.ts`, `export * from "./types/${name}.js";\n`);
  }
}
