// The program of a shared process: `node host.cjs TOKEN [ARGUMENT...]`.
import { supplyFiles } from "./loader/shared-process.ts";
import { runFilesInTurn } from "./runtime/reuse.ts";

const [token = "", ...args] = process.argv.slice(2);
runFilesInTurn({ token, ...supplyFiles(args) });
