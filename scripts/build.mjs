// Builds dist/. Each file at the top of src/ or in src/entries/ becomes one CommonJS bundle,
// because every file that a process loads adds to its start-up time. Dependencies stay outside.
//
// All that a passing test needs is in runtime.cjs, once; the other bundles of the test's side
// import it from there. With --maps, the bundles get source maps; --no-types skips declarations.
import { readdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { writeDeclarations } from "./declarations.mjs";

process.chdir(path.join(import.meta.dirname, ".."));

const sourcesIn = (folder) =>
  readdirSync(folder).flatMap((name) => (/(?<!\.d)\.ts$/.test(name) ? `${folder}/${name}` : []));
const nameOf = (source) => path.basename(source, ".ts");

const RUNTIME = "src/entries/runtime.ts";
/** For `node --import`, and so the one bundle that is an ES module. */
const TSX = "src/entries/tsx.ts";
const PUBLIC = sourcesIn("src").filter((source) => source !== "src/cli.ts");
const ENTRIES = [...sourcesIn("src"), ...sourcesIn("src/entries")];

const common = {
  bundle: true,
  packages: "external",
  external: ["*.cjs"],
  platform: "node",
  target: "node20.19",
  outdir: "dist",
  entryNames: "[name]",
  sourcemap: process.argv.includes("--maps"),
  logLevel: "warning",
};
const commonjs = {
  ...common,
  format: "cjs",
  outExtension: { ".js": ".cjs" },
  // In a user's own bundle, which may be an ES module, there may be no `__filename`.
  define: { "import.meta.filename": "bundleFile" },
  banner: {
    js: '"use strict";\nvar bundleFile = typeof __filename === "string" ? __filename : process.argv[1] ?? process.execPath;',
  },
};

/** By each entry: the modules that it reaches, the names that it exports, and its code. */
async function survey(entryPoints, plugins = []) {
  const options = { ...common, format: "esm", sourcemap: false, write: false, metafile: true };
  const { metafile, outputFiles } = await build({ ...options, entryPoints, plugins });
  const reach = (file, seen) => {
    if (seen.has(file) || !metafile.inputs[file]) return seen;
    seen.add(file);
    for (const imported of metafile.inputs[file].imports) reach(imported.path, seen);
    return seen;
  };
  return new Map(
    Object.entries(metafile.outputs).map(([file, { entryPoint, exports }]) => {
      const { text } = outputFiles.find((output) => output.path === path.resolve(file));
      return [entryPoint, { modules: [...reach(entryPoint, new Set())], exports, text }];
    }),
  );
}

const surveyed = await survey(ENTRIES);
const inRuntime = new Set(
  ["src/index.ts", RUNTIME].flatMap((entry) => surveyed.get(entry).modules),
);
inRuntime.delete("src/index.ts");
// Each bundle takes what it uses of these, which keep no state. Shared, all that any bundle uses of
// them would have to be in runtime.cjs.
const STATELESS = /^src\/(protocol\/|system\/(attempt|file-types|maps|paths|text|value-types)\.ts)/;
for (const source of inRuntime) if (STATELESS.test(source)) inRuntime.delete(source);

/** Leaves out what runtime.cjs or a public bundle holds, and requires it from there. */
const shareRuntime = {
  name: "share-runtime",
  setup: (bundler) =>
    bundler.onResolve({ filter: /^\..*\.ts$/ }, ({ path: specifier, resolveDir, kind }) => {
      const source = path.relative(".", path.join(resolveDir, specifier)).replaceAll(path.sep, "/");
      const holder = inRuntime.has(source) ? RUNTIME : PUBLIC.find((entry) => entry === source);
      if (!holder || kind === "entry-point") return undefined;
      return { path: `./${nameOf(holder)}.cjs`, external: true };
    }),
};

const others = ENTRIES.filter((entry) => entry !== RUNTIME && entry !== TSX);
const isTestSide = (entry) =>
  PUBLIC.includes(entry) ||
  surveyed.get(entry).modules.some((source) => /^src\/(core|runtime)\//.test(source));
const testSide = others.filter(isTestSide);

const wanted = new Set(["firstCopy"]);
for (const { text } of (await survey(testSide, [shareRuntime])).values()) {
  for (const [, names] of text.matchAll(/^(?:im|ex)port \{([^}]*)\} from "\.\/runtime\.cjs"/gm)) {
    for (const name of names.split(",")) wanted.add(name.trim().split(" ")[0]);
  }
}
const names = [...wanted].sort().join(", ");
const runtimeEntry = {
  name: "runtime-entry",
  setup(bundler) {
    const contents = {
      runtime: `import { ${names} } from "built:modules";
        module.exports = firstCopy("runtime", () => ({ ${names} }));`,
      modules: [...inRuntime].map((source) => `export * from "./${source}";`).join("\n"),
    };
    bundler.onResolve({ filter: /^built:/ }, ({ path: name }) => ({
      path: name.slice("built:".length),
      namespace: "built",
    }));
    bundler.onLoad({ filter: /./, namespace: "built" }, ({ path: name }) => ({
      contents: contents[name],
      resolveDir: ".",
    }));
  },
};

/** A second copy of an add-on must not run, as it would keep state of its own. See runtime/copies.ts. */
function oncePerProcess(entry) {
  if (!PUBLIC.includes(entry) || entry === "src/index.ts") return {};
  // A shared process learns from the main entry when a file becomes a test program.
  const main = entry === "src/describe.ts" ? 'require("./index.cjs");\n' : "";
  const start = `${main}module.exports = require("./runtime.cjs").firstCopy("${nameOf(entry)}", () => {`;
  return {
    banner: { js: `${commonjs.banner.js}\n${start}` },
    footer: { js: "return module.exports;\n});" },
  };
}

rmSync("dist", { recursive: true, force: true });
await Promise.all([
  build({ ...commonjs, entryPoints: { runtime: "built:runtime" }, plugins: [runtimeEntry] }),
  ...testSide.map((entry) =>
    build({ ...commonjs, ...oncePerProcess(entry), entryPoints: [entry], plugins: [shareRuntime] }),
  ),
  build({ ...commonjs, entryPoints: others.filter((entry) => !isTestSide(entry)) }),
  build({ ...common, format: "esm", entryPoints: [TSX] }),
]);

// `import` and `require` get the same functions: each ES module only names those of its bundle.
for (const entry of PUBLIC) {
  const exported = surveyed.get(entry).exports.map((name) => `  ${name},\n`);
  writeFileSync(
    `dist/${nameOf(entry)}.js`,
    `import bundle from "./${nameOf(entry)}.cjs";\n\nexport const {\n${exported.join("")}} = bundle;\n`,
  );
}

if (!process.argv.includes("--no-types")) writeDeclarations(PUBLIC.map(nameOf));
