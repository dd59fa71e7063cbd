// `--isolate modules`: each file gets fresh instances of the project's modules, in a process that
// goes on only if the file has left nothing behind.
import type { Loader } from "../install.ts";
import { runSetUp } from "../run.ts";
import { forgetProject } from "./forget.ts";
import { Owners } from "./owners.ts";
import type { Sharing } from "./supply.ts";

/**
 * Once a process has grown by this many bytes since its first file, a new one takes over. Packages
 * may hold on to old modules, and Node 20 itself does.
 */
const MAX_GROWTH = 128 * 2 ** 20;

function documentText(): unknown {
  return Object.getOwnPropertyDescriptor(globalThis, "document")?.value?.documentElement?.outerHTML;
}

/** Node's caches of modules must be as expected. */
export function withFreshModules(loader: Loader): Sharing {
  let owners: Owners;
  let program = "";
  let firstSize: number | undefined;
  let document: unknown;

  const noteDocument = (): undefined => {
    document = documentText();
  };
  // Once a package has loaded, one of its functions may have made the global.
  const isProjects = (key: string | symbol): boolean =>
    !owners.hasPackages ||
    loader.files.loaded().some(({ facts }) => facts.globalsWritten?.includes(String(key)) === true);
  const hasGrown = (): boolean => {
    const { heapUsed, external } = process.memoryUsage();
    firstSize ??= heapUsed + external;
    return heapUsed + external - firstSize > MAX_GROWTH;
  };

  return {
    prepare(file) {
      if (owners) {
        forgetProject(owners.packagesToKeep);
        loader.files.forget(program);
        loader.maps.forget(program);
      }
      program = file;
      owners ??= new Owners(loader);
      return loader.settings.setUp?.length
        ? owners.setUp(() => runSetUp(loader)).then(noteDocument)
        : noteDocument();
    },
    endFile() {
      if (!loader.active) return { left: ["the hooks of tsx"] };
      if (hasGrown()) return { left: ["a full heap"] };
      const { left, packages } = owners.endFile(isProjects);
      if (left.length > 0) return { left: [...new Set(left.map(({ name }) => name))] };
      // A document that outlives set-up is a package's.
      if (documentText() !== undefined && documentText() !== document)
        return { left: ["changes to the document"] };
      return { packages };
    },
  };
}
