// Builds dist/. Each entry is one bundle of our own code, because every file that a process loads
// adds to its start-up time. Dependencies stay outside. With --maps, the bundles get source maps.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { build } from "esbuild";

const PUBLIC = ["index", "mock", "snapshot"];
const shared = {
  bundle: true,
  packages: "external",
  platform: "node",
  target: "node20.19",
  outdir: "dist",
  // Less for V8 to read in every process. Names stay, and lines stay short enough to read in a trace.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  sourcemap: process.argv.includes("--maps"),
  logLevel: "warning",
};
const commonjs = {
  ...shared,
  format: "cjs",
  outExtension: { ".js": ".cjs" },
  define: { "import.meta.filename": "__filename" },
};
const sourceOf = (name) => `src/${name}.ts`;

process.chdir(path.join(import.meta.dirname, ".."));
// Every file at the top of src/ is an entry.
const ENTRIES = readdirSync("src").flatMap((name) => /^(.*)\.ts$/.exec(name)?.[1] ?? []);
rmSync("dist", { recursive: true, force: true });
await Promise.all([
  build({ ...shared, format: "esm", entryPoints: [...PUBLIC, "tsx"].map(sourceOf) }),
  build({
    ...commonjs,
    entryPoints: ENTRIES.filter((name) => name !== "tsx").map(sourceOf),
  }),
]);

// One set of declarations, as CommonJS, which ES modules can import too.
const typescript = path.dirname(createRequire(import.meta.url).resolve("typescript/package.json"));
const tsc = [path.join(typescript, "bin", "tsc"), "-p", "tsconfig.build.json"];
execFileSync(process.execPath, tsc, { stdio: ["ignore", 2, 2] });

// Users need only the declarations that the public ones lead to.
const needed = new Set(PUBLIC.map((name) => path.resolve(`dist/types/${name}.d.ts`)));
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
for (const name of PUBLIC)
  writeFileSync(`dist/${name}.d.ts`, `export * from "./types/${name}.js";\n`);
