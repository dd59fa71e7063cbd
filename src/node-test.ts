// What the command preloads into a node:test file's process.
import { claimProcess } from "./harness/other-runners/inside/channel.ts";
import { prepareNodeTest } from "./harness/other-runners/inside/node-test.ts";

if (claimProcess(import.meta.filename)) prepareNodeTest();
