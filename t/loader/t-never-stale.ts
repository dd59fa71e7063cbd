// Whatever changes between two runs is seen. All the changes share a project, each in its own folder.
import fs from "node:fs";
import path from "node:path";
import { check_eq, check_match, TEST, test_done, test_skip_all } from "tapcheck";
import { whyTsx } from "../../src/loader/tsx.ts";
import { lines, project } from "../lib/project.ts";

if (whyTsx()) test_skip_all("this Node runs everything through tsx");

const value = (text) => `export const value = ${text};`;
const passesOn = (specifier) => `export { value } from "${specifier}";`;
const aliased = (target, more = {}) => ({
  compilerOptions: { paths: { "@x": [target] }, ...more },
});
const factory = (jsxFactory, more = {}) => ({ compilerOptions: { jsxFactory }, ...more });
const typescript = (version) => ({ "node_modules/typescript/package.json": { version } });
/** Its value is the name of the factory that it was compiled for. */
const JSX = `const [f, g, h] = [..."fgh"].map((name) => () => name); ${value("<p />")}`;
/** V8 itself compares only the length of the code. */
const withPlace = (number) =>
  lines(
    "const line = (): string => /a.ts:\\d+:\\d+/.exec(new Error().stack!)![0];",
    value(`[${number}, line(), import.meta.url.endsWith("/a.ts")].join()`),
  );

/** Stand for a file's content: it is removed, or moves there and leaves a link behind, or is a link. */
const GONE = { change: (file) => fs.rmSync(file) };
const linkTo = (target) => ({
  change(file, folder) {
    if (fs.existsSync(file)) fs.unlinkSync(file);
    const place = path.join(folder, target);
    fs.symlinkSync(place, file, path.extname(place) ? "file" : "junction");
  },
});
const movedTo = (target) => ({
  change(file, folder) {
    fs.renameSync(file, path.join(folder, target));
    linkTo(target).change(file, folder);
  },
});

const codeOfV8 = (type) => [
  [
    { "package.json": { type }, "main.ts": passesOn("./a"), "a.ts": withPlace(1) },
    "1,a.ts:1:48,true",
  ],
  [{}, "1,a.ts:1:48,true"],
  [{ "a.ts": withPlace(2) }, "2,a.ts:1:48,true"],
  [{}, "2,a.ts:1:48,true"],
];

/** For each run, the files to write before it, and the value that main.ts must then have. */
const HISTORIES = {
  "an edit of the same size and time stamp": [
    [
      {
        "tsconfig.json": aliased("./a"),
        "main.ts": passesOn("@x"),
        "a.ts": value(1),
        "b.ts": value(3),
      },
      1,
    ],
    [{ "a.ts": value(2) }, 2],
    [{ "tsconfig.json": aliased("./b") }, 3],
  ],
  "compiler options, and the package's type": [
    [
      {
        "package.json": { type: "module" },
        "tsconfig.json": factory("f"),
        "main.ts": passesOn("./a"),
        "a.tsx": JSX.replace("<p />", "<p /> + typeof module"),
      },
      "fundefined",
    ],
    [{ "tsconfig.json": factory("g") }, "gundefined"],
    [{ "package.json": { typo: "module" } }, "gobject"],
  ],
  "a new file, a lost one, a nearer tsconfig and a link": [
    [
      {
        "tsconfig.json": aliased("./lib/deep/b", { jsxFactory: "f" }),
        "main.ts": passesOn("@x"),
        "lib/deep/b.ts": passesOn("../a"),
        "lib/a/index.tsx": JSX,
        "moved/a.ts": value(4),
      },
      "f",
    ],
    [{ "lib/a.ts": value(2) }, 2],
    [{ "lib/a.ts": GONE, "lib/tsconfig.json": factory("g") }, "g"],
    // Only the real place of b.ts says which a.ts it means.
    [{ "lib/deep": movedTo("moved/deep") }, 4],
  ],
  "a file that gives way to a link": [
    [
      {
        "main.ts": passesOn("./b"),
        "b.ts": passesOn("./a"),
        "a.ts": value(1),
        "moved/a.ts": value(2),
      },
      1,
    ],
    [process.platform === "win32" ? { "a.ts": value(2) } : { "b.ts": movedTo("moved/b.ts") }, 2],
  ],
  "another version of TypeScript, whose defaults differ": [
    [
      {
        ...typescript("5.0.0"),
        "tsconfig.json": {},
        "main.ts": `class A { field; } ${value("Object.keys(new A()).length")}`,
      },
      0,
    ],
    [typescript("6.0.0"), 1],
  ],
  "a changed base, a new tsconfig and a changed include": [
    [
      {
        "tsconfig.json": { extends: "./base.json" },
        "base.json": factory("f"),
        "main.ts": passesOn("./t/a"),
        "t/a.tsx": JSX,
      },
      "f",
    ],
    [{ "base.json": factory("g") }, "g"],
    [{ "t/tsconfig.json": factory("h") }, "h"],
    [{ "t/tsconfig.json": factory("h", { exclude: ["*.tsx"] }) }, "g"],
  ],
  "a reference that comes to exist, and a tsconfig that is lost": [
    [
      {
        "tsconfig.json": factory("f"),
        "t/tsconfig.json": { files: [], references: [{ path: "./app.json" }] },
        "main.ts": passesOn("./t/a"),
        "t/a.tsx": JSX,
      },
      "f",
    ],
    [{ "t/app.json": factory("g") }, "g"],
    [{ "t/tsconfig.json": GONE }, "f"],
  ],
  "a package that a tsconfig extends, linked anew or installed nearer": [
    [
      {
        "t/tsconfig.json": { extends: "base/tsconfig.json" },
        "store/f/tsconfig.json": factory("f"),
        "store/g/tsconfig.json": factory("g"),
        "node_modules/base": linkTo("store/f"),
        "main.ts": passesOn("./t/a"),
        "t/a.tsx": JSX,
      },
      "f",
    ],
    [{ "node_modules/base": linkTo("store/g") }, "g"],
    [{ "t/node_modules/base/tsconfig.json": factory("h") }, "h"],
  ],
  "what a file with no type imports": [
    [
      {
        "package.json": {},
        "main.ts": passesOn("./a.js"),
        "a.js": `import { value as inner } from "./b.js"; ${value("inner + typeof module")}`,
        "b.js": value(1),
      },
      "1undefined",
    ],
    [{}, "1undefined"],
    [{ "b.js": "module.exports = { other: 1, value: 2 };" }, "2object"],
  ],
  "V8's form of an ES module": codeOfV8("module"),
  "V8's form of CommonJS": codeOfV8("commonjs"),
};

const { tapcheck, write, read, at } = project();
const histories = Object.entries(HISTORIES);
const RUNS = [0, 1, 2, 3];

/** Each way to the modules has its own copies, so that none mends the cache for another. */
const WAYS = {
  "by imports that the command can see": (files) =>
    files.map(
      (file, index) => `import * as m${index} from "${file}"; console.log(m${index}.value);`,
    ),
  "by imports that it cannot": (files) =>
    files.map((file) => `console.log((await import("${file}".trim())).value);`),
};

/** Every file keeps its time stamp. */
function apply(changes, folder) {
  for (const [name, content] of Object.entries(changes)) {
    const file = path.join(folder, name);
    fs.mkdirSync(path.dirname(at(file)), { recursive: true });
    if (content.change) content.change(at(file), at(folder));
    else {
      write({ [file]: content });
      fs.utimesSync(at(file), 1e9, 1e9);
    }
  }
}

const seen = Object.values(WAYS).map(() => []);
for (const [way, importsOf] of Object.values(WAYS).entries())
  write({
    [`${way}.ts`]: lines(...importsOf(histories.map((_, index) => `./${way}/${index}/main.ts`))),
  });
const printed = (way) => read(`out/${way}.ts.tap`).split("\n");

for (const run of RUNS) {
  for (const way of seen.keys())
    for (const [index, [, steps]] of histories.entries())
      apply(steps[run]?.[0] ?? {}, `${way}/${index}`);
  tapcheck(["-j1", "--tee=out", "0.ts", "1.ts"]);
  for (const [way, runs] of seen.entries()) runs.push(printed(way));
}

for (const [way, title] of Object.keys(WAYS).entries()) {
  for (const [index, [name, steps]] of histories.entries()) {
    TEST(`${name}: ${title}`, () =>
      check_eq(
        seen[way].map((values) => values[index]),
        RUNS.map((run) => String((steps[run] ?? steps.at(-1))[1])),
      ),
    );
  }
}

TEST("--raw and a shared process find the same in that cache", () => {
  const last = printed(0);
  check_eq(tapcheck(["--raw", "0.ts"]).stdout.split("\n"), last);
  write({ "0.ts": `import "tapcheck"; ${read("0.ts")}` });
  tapcheck(["--isolate=modules", "--tee=out", "0.ts"]);
  check_match(read("out/0.ts.tap").replaceAll("# ", ""), last.join("\n"));
});

test_done();
