// The program of a test process: `node child.cjs FILE [ARGUMENT...]`.
import { runProgram } from "./loader/run.ts";

const [file = "", ...args] = process.argv.slice(2);
if (!runProgram(file, args))
  throw new Error("this Node cannot use the fast loader; run with --no-cache");
