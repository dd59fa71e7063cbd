// The program of a shared process: `node host.cjs TOKEN MODE [ARGUMENT...]`.
import { supplyFiles } from "../loader/shared/supply.ts";
import { runFilesInTurn } from "../runtime/reuse.ts";

const [token = "", mode, ...args] = process.argv.slice(2);
runFilesInTurn(token, supplyFiles(mode === "modules", args));
