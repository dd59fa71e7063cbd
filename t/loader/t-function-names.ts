// Functions and classes have the names that esbuild's own helper would give them, and need no helper.
import { decode } from "@jridgewell/sourcemap-codec";
import { transformSync } from "esbuild";
import fc from "fast-check";
import { check_eq, TEST, test_done } from "tapcheck";
import { edited } from "../../src/loader/compile/edit.ts";
import { withoutNameHelper } from "../../src/loader/compile/function-names.ts";
import { readScript } from "../../src/loader/compile/script.ts";
import { check_property } from "../lib/property.ts";

// Few names, so that they shadow each other and esbuild renames them.
const name = fc.constantFrom("a", "b", "a2", "é", "target", "__proto__");
const VALUES = [
  (_, body) => `() => { ${body} }`,
  () => `() => ("x" in {})`,
  () => "async (x) => x",
  (_, body) => `function () { ${body} }`,
  (own, body) => `function ${own}() { ${body}; return ${own} }`,
  (own) => `async function* ${own}() {}`,
  () => "class {}",
  () => "class extends Object { static x = 1 }",
  (own) => `class ${own} { static self = ${own} }`,
  () => "class { static name() {} }",
];
const PLACES = [
  (id, value, rest) => `const ${id} = ${value}; see(${id}); { ${rest} }`,
  (id, value, rest) => `let ${id}; ${id} = ${value}; see(${id}); { ${rest} }`,
  (id, value) => `let ${id}; ${id} ??= ${value}; see(${id});`,
  (id, value) => `const { ${id}: got = ${value} } = { __proto__: null }; see(got);`,
  (id, value) => `const [${id} = ${value}] = []; see(${id});`,
  (id, value) => `((${id} = ${value}) => see(${id}))();`,
  (id, value) => `see({ ${id}: ${value} }.${id});`,
  (id, value) => `const o = {}; o.${id} = ${value}; see(o.${id});`,
  (id, value) => `see(new (class { ${id} = ${value} })().${id});`,
  (id, value) => `see(class { static #${id} = ${value}; static got = this.#${id} }.got);`,
  (id, value) => `for (let ${id} = ${value}; ; ) { see(${id}); break }`,
  (id, value) => `let ${id}; see(0 ? ${id} : ${value});`,
  (id, _, rest) => `function ${id}() { ${rest} } see(${id});`,
  (id, _, rest) => `switch (1) { case 1: function ${id}() { ${rest} } see(${id}) }`,
  (id, _, rest) => `class ${id} { static { see(this); { ${rest} } } } see(${id});`,
  (id, _, rest) => `@((x) => x) class ${id} { static self = ${id} } see(${id}); { ${rest} }`,
  (id, _, rest) =>
    `if (1) /[(]'/.test(""); const ${id} = () => \`\${1 / 2})\`; see(${id}); { ${rest} }`,
];
const step = fc.tuple(fc.constantFrom(...PLACES), name, fc.constantFrom(...VALUES), name);
const source = fc
  .array(step, { minLength: 1, maxLength: 4 })
  .map((steps) =>
    steps.reduce((rest, [place, id, value, own]) => place(id, value(own, `{ ${rest} }`), rest), ""),
  );
const options = fc.record({
  experimentalDecorators: fc.boolean(),
  useDefineForClassFields: fc.boolean(),
  alwaysStrict: fc.boolean(),
});

/** The name of everything that the code shows to `see`, which also runs each plain function. */
function namesIn(code) {
  const names = [];
  const see = (value) => {
    names.push(typeof value?.name === "string" ? value.name : typeof value?.name);
    if (typeof value === "function" && !String(value).startsWith("class")) value();
  };
  try {
    new Function("see", code)(see);
  } catch (error) {
    names.push(`throws ${error.name}`);
  }
  return names;
}

function withoutHelper(output) {
  const script = readScript(output, "", "a.ts");
  return edited(script, withoutNameHelper(script.helpers));
}

TEST("without the helper, every name is as with it", () => {
  check_property(300, [source, options], (text, compilerOptions) => {
    const { code, map } = transformSync(text, {
      sourcemap: true,
      loader: "ts",
      target: "node20",
      keepNames: true,
      minifyWhitespace: true,
      format: "cjs",
      tsconfigRaw: { compilerOptions },
    });
    const ours = withoutHelper({ code, map }).code;
    return [
      [namesIn(ours), ours.includes("__name(")],
      [namesIn(code), false],
    ];
  });
});

TEST("a function keeps its place in the source map", () => {
  const { code, map } = transformSync("const f =\n  () => 1;", {
    keepNames: true,
    minifyWhitespace: true,
    sourcemap: true,
  });
  const after = withoutHelper({ code, map });
  const [segments] = decode(JSON.parse(after.map).mappings);
  const column = after.code.indexOf("()=>1");
  check_eq(segments.find(([start]) => start === column)?.slice(2, 4), [1, 2]);
});

test_done();
