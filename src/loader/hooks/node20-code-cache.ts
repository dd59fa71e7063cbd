// A code cache for ES modules on Node 20, which has none. Later Nodes have module.enableCompileCache.
import { isWorthCaching, loadCachedData, needsNode, storeAtExit } from "../code-cache.ts";
import type { InternalRequire } from "./internals.ts";

interface Wrap {
  sourceMapURL?: string;
  createCachedData(): Buffer;
}

type WrapClass = new (
  address: string,
  context: undefined,
  code: string,
  line: 0,
  column: 0,
  cachedData: Buffer,
) => Wrap;
type Translate = (address: string, source: unknown, ...rest: unknown[]) => Wrap;

interface Loader {
  import(specifier: string, parentUrl: string, attributes: object): Promise<unknown>;
  importMetaInitialize(meta: object, context: { url: string }): unknown;
}

interface Utilities {
  compileSourceTextModule(address: string, code: string, loader?: Loader): Wrap;
  registerModule(wrap: Wrap, callbacks: object): void;
}

/** Has the modules whose code our hooks give as text compiled from the cache. */
export function cacheModules(require: InternalRequire, loader: Loader): void {
  const { translators } = require<{
    translators: Map<string, Translate>;
  }>("internal/modules/esm/translators");
  const {
    compileSourceTextModule,
    registerModule,
  } = require<Utilities>("internal/modules/esm/utils");
  const byNode = translators.get("module") as Translate;
  let ModuleWrap: WrapClass | undefined;

  const fromCache = (address: string, code: string, cachedData: Buffer): Wrap => {
    ModuleWrap ??= compileSourceTextModule("", "").constructor as WrapClass;
    const wrap = new ModuleWrap(address, undefined, code, 0, 0, cachedData);
    registerModule(wrap, {
      __proto__: null,
      initializeImportMeta: (meta: object) => loader.importMetaInitialize(meta, { url: address }),
      importModuleDynamically: (specifier: string, _: unknown, attributes: object) =>
        loader.import(specifier, address, attributes),
    });
    return wrap;
  };

  translators.set("module", function (this: Loader, address, code, ...rest) {
    if (
      typeof code === "string" &&
      isWorthCaching(code) &&
      /^file:[^?#]*$/.test(address) &&
      !needsNode(code)
    ) {
      const bytes = Buffer.from(code);
      const cachedData = loadCachedData(address, bytes);
      try {
        if (cachedData) return fromCache(address, code, cachedData);
      } catch {
        // V8 has rejected it.
      }
      // A module that has run cannot be asked. A second one of the same code shares its functions, and can.
      storeAtExit(address, bytes, () =>
        compileSourceTextModule(address, code, loader).createCachedData(),
      );
    }
    return byNode.call(this, address, code, ...rest);
  });
}
