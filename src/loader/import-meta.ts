// What the project's modules find on `import.meta`. Compiled code hands it over before it runs.
import { kindOf } from "../system/files.ts";
import { url } from "../system/node.ts";

const KEY = Symbol.for("tapcheck.meta");

type Meta = { url: string; env?: object; resolve?: (specifier: string) => string };

/** What vitest adds to the environment. Of these, `import.meta.env` has DEV and PROD as booleans. */
const DEFAULTS = { MODE: "test", BASE_URL: "/", DEV: "1", PROD: "" };
const BOOLEAN = /^(DEV|PROD|SSR)$/;

/** The environment as it is at each moment, so that a stubbed variable shows in it. */
function createEnv(): object {
  for (const [name, value] of Object.entries(DEFAULTS)) process.env[name] ??= value;
  return new Proxy(process.env, {
    get(_, name: string) {
      const value = process.env[name];
      if (name === "SSR" && value === undefined) return !("document" in globalThis);
      return BOOLEAN.test(String(name)) ? Boolean(value) : value;
    },
    set: (_, name: string, value) =>
      Reflect.set(process.env, name, BOOLEAN.test(String(name)) && !value ? "" : value),
  });
}

/** An import of a directory means its index file, but `import.meta.resolve` gives the directory, as in Node. */
function keepDirectories(meta: Meta): void {
  const { resolve, url: base } = meta;
  if (!resolve) return;
  meta.resolve = (specifier, ...rest) => {
    if (rest.length > 0 || !/^(\.\.?(\/|$)|\/|file:)/.test(specifier))
      return resolve(specifier, ...rest);
    const address = new URL(specifier, base);
    return kindOf(url.fileURLToPath(address)) === "directory" ? address.href : resolve(specifier);
  };
}

/** Has each module's `import.meta` completed; with `hasEnv`, by `env` too. */
export function offerImportMeta(hasEnv = false): void {
  const env = hasEnv && createEnv();
  const complete = (meta: Meta): void => {
    keepDirectories(meta);
    if (env) meta.env = env;
  };
  Object.defineProperty(process, KEY, { value: complete, configurable: true });
}
