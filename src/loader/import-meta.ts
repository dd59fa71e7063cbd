// What the project's modules find on `import.meta`. Compiled code hands it over before it runs.
import { kindOf } from "../system/files.ts";
import { url } from "../system/node.ts";

const KEY = Symbol.for("tapcheck.meta");

type Meta = { url: string; env?: object; resolve?: (specifier: string) => string };

/** The variables that Vite has as booleans. An environment holds them as "1" or "". */
const FLAGS: Record<string, boolean> = { DEV: true, PROD: false, SSR: true };
const DEFAULTS: Record<string, string> = { MODE: "test", BASE_URL: "/" };

/** A view of the environment as it is at each moment, so that a stubbed variable shows in it. */
function createEnv(): object {
  const all = (): Record<string, unknown> => {
    const isProduction = process.env.NODE_ENV === "production";
    const flags = Object.entries({ ...FLAGS, DEV: !isProduction, PROD: isProduction }).map(
      ([name, usual]) => [name, name in process.env ? Boolean(process.env[name]) : usual],
    );
    return { ...DEFAULTS, ...process.env, ...Object.fromEntries(flags) };
  };
  const set = (name: string | symbol, value: unknown): boolean =>
    Reflect.set(process.env, name, name in FLAGS ? (value ? "1" : "") : value);
  return new Proxy(
    {},
    {
      get: (_, name) => Reflect.get(all(), name),
      has: (_, name) => name in all(),
      ownKeys: () => Object.keys(all()),
      getOwnPropertyDescriptor: (_, name) => Object.getOwnPropertyDescriptor(all(), name),
      set: (_, name, value) => set(name, value),
      defineProperty: (_, name, { value }) => set(name, value),
      deleteProperty: (_, name) => Reflect.deleteProperty(process.env, name),
    },
  );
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
