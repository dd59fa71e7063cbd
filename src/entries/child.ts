// The program of a test process: `node child.cjs FILE [ARGUMENT...]`.
import { runProgram } from "../loader/run.ts";

const [file = "", ...args] = process.argv.slice(2);
runProgram(file, args);
