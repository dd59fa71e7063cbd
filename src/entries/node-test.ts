// What the command preloads into a node:test file's process, and names as its reporter.
import { claimProcess } from "../harness/other-runners/inside/channel.ts";
import { prepareNodeTest, Reporter } from "../harness/other-runners/inside/node-test.ts";
import { Module } from "../system/node.ts";

const filename = import.meta.filename;
// node:test wants the class to be the whole of this bundle's exports, which `export` cannot say.
Object.assign(Module.createRequire(filename).cache[filename] ?? {}, { exports: Reporter });
if (claimProcess(filename)) prepareNodeTest();
