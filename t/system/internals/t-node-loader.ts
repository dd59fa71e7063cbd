// The shapes of Node's private module loaders, and of its checksum, that the loader relies on.
import Module, { createRequire } from "node:module";
import { sep } from "node:path";
import { crc32 } from "node:zlib";
import { check, check_eq, check_throws, TEST, test_done, test_skip_all } from "tapcheck";
import { whyTsx } from "../../../src/loader/tsx.ts";
import { checksum, nativeCrc32 } from "../../../src/system/internals/checksum.ts";
import { commonjs, isCompilingHooked, requireFor } from "../../../src/system/internals/commonjs.ts";
import { moduleJobs } from "../../../src/system/internals/module-jobs.ts";
import { internalRequire, mayHaveOtherHooks } from "../../../src/system/internals/node-loader.ts";
import { hookNode20 } from "../../../src/system/internals/node20-hooks.ts";
import { BIN, PASSING, project } from "../../lib/project.ts";

if (whyTsx()) test_skip_all("this Node runs everything through tsx");

TEST("zlib's binding has the checksum", () => {
  check_eq(typeof nativeCrc32(), "function");
  check_eq([checksum("é"), checksum(Buffer.from("é"))], [crc32("é"), crc32("é")]);
});

TEST("our require has all that Node's has", () => {
  const module = new commonjs(import.meta.filename);
  const [ours, nodes] = [requireFor(module), createRequire(import.meta.url)];
  check_eq(Object.keys(ours).sort(), Object.keys(nodes).sort());
  check_eq(Object.keys(ours.resolve), Object.keys(nodes.resolve));
  check(!isCompilingHooked(module));
  module._compile = () => {};
  check(isCompilingHooked(module));
});

await TEST("known modules are linked, with V8's code, and Node loads the rest", async () => {
  const { canLink, importProgram } = moduleJobs(internalRequire());
  if (!check(canLink)) return;
  const at = (name) => new URL(name, import.meta.url).href;
  const codes = {
    main: 'import { sep } from "node:path"; import { name } from "part"; process.emit("linked", name() + sep);',
    part: "export const name = () => import.meta.url;",
  };
  const taken = {};
  const run = async (round) => {
    const made = [];
    await importProgram(at(`main.${round}.js`), (address) => {
      const [, name] = /(\w+)\.\d\.js$/.exec(address);
      const keep = (take) => {
        made.push(name);
        taken[name] = take();
      };
      const linkOf = (specifier) => (specifier === "part" ? at(`part.${round}.js`) : undefined);
      return { code: codes[name], linkOf, cachedData: taken[name], keep };
    });
    return made;
  };
  const said = [];
  process.on("linked", (text) => said.push(text));
  check_eq([await run(1), await run(2)], [["main", "part"], []]);
  check_eq(said, [at("part.1.js") + sep, at("part.2.js") + sep]);
});

TEST("a loader of another shape is refused", () => {
  const odd = () => ({ getOrInitializeCascadedLoader: () => ({}), ModuleJob: class {} });
  for (const use of [moduleJobs, hookNode20]) check_throws(() => use(odd, {}), /not as expected/);
});

TEST("hooks beside ours are noticed", () => {
  check(!mayHaveOtherHooks());
  const hooks = Module.registerHooks?.({ load: (url, context, next) => next(url, context) });
  check_eq(mayHaveOtherHooks(), hooks !== undefined);
  hooks?.deregister();
});

TEST("without --expose-internals there is still a way in", () => {
  const { node } = project({
    "t.ts": `import { internalRequire } from ${JSON.stringify(import.meta.resolve("../../../src/system/internals/node-loader.ts"))};
      ${PASSING} console.error(typeof internalRequire()("internal/errors").codes);`,
  });
  const { stderr, status } = node([BIN, "--raw", "t.ts"]);
  check_eq([stderr, status], ["object\n", 0]);
});

test_done();
