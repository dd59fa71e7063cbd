// The program of the thread in which watch mode reads what the test files import.
import { parentPort, workerData } from "node:worker_threads";
import { findDependencies } from "../harness/select/dependencies.ts";

parentPort?.postMessage(findDependencies(workerData.tests, workerData.options));
