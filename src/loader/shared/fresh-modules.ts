// `--isolate modules`: each file gets fresh instances of the project's modules, in a process that
// goes on only if the file has left nothing behind.
import type { Loader } from "../install.ts";
import { runSetUp } from "../run.ts";
import { forgetProject } from "./forget.ts";
import { bookSetUp, packagesToKeep, undoFile } from "./owners.ts";
import { observePackages } from "./packages.ts";
import type { Sharing } from "./supply.ts";
import { watchProcess } from "./traces.ts";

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
  let program = "";
  let firstSize: number | undefined;
  let document: unknown;

  const noteDocument = (): undefined => {
    document = documentText();
  };
  const isWritten = (key: string): boolean =>
    [...loader.modules.values()].some(({ facts }) => facts.globalsWritten?.includes(key));
  const hasGrown = (): boolean => {
    const { heapUsed, external } = process.memoryUsage();
    firstSize ??= heapUsed + external;
    return heapUsed + external - firstSize > MAX_GROWTH;
  };

  return {
    prepare(file) {
      if (program) {
        forgetProject(packagesToKeep());
        loader.forget(program);
      } else {
        // These hooks are to pass for normal.
        observePackages(loader);
        watchProcess();
      }
      program = file;
      return loader.settings.setUp?.length
        ? bookSetUp(() => runSetUp(loader)).then(noteDocument)
        : noteDocument();
    },
    endFile() {
      if (!loader.active) return { left: ["the hooks of tsx"] };
      if (hasGrown()) return { left: ["a full heap"] };
      const report = undoFile(isWritten);
      // A document that outlives set-up is a package's.
      const isChanged = !report.left && ![undefined, document].includes(documentText());
      return isChanged ? { left: ["changes to the document"] } : report;
    },
  };
}
