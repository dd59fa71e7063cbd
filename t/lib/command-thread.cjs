// The program of the thread behind in-thread.ts. It runs the built command once for each message.
const fs = require("node:fs");
const path = require("node:path");
const tty = require("node:tty");
const { workerData } = require("node:worker_threads");

const DIST = path.join(__dirname, "..", "..", "dist");
const { port, answered } = workerData;
const { writeSync } = fs;

// esbuild keeps the directory that it is loaded in, which must outlive every project.
require("esbuild");
tty.isatty = () => false;
process.setMaxListeners(0);

function answer(result) {
  port.postMessage(result);
  Atomics.store(answered, 0, 1);
  Atomics.notify(answered, 0);
}

port.on("message", ({ args, env }) => {
  const output = { 1: "", 2: "" };
  const before = process.listeners("exit");
  fs.writeSync = (descriptor, text, ...rest) => {
    if (descriptor > 2) return writeSync(descriptor, text, ...rest);
    output[descriptor] += text;
    return Buffer.byteLength(text);
  };
  process.env = env;
  process.exit = (status) => {
    for (const listener of process.listeners("exit").filter((it) => !before.includes(it))) {
      process.off("exit", listener);
      listener(status);
    }
    answer({ stdout: output[1], stderr: output[2], status });
  };
  // Our bundles start afresh. Only Node and our dependencies stay loaded.
  for (const file in require.cache) if (file.startsWith(DIST)) delete require.cache[file];
  require(path.join(DIST, "start.cjs")).startProgram("cli").main(args);
});
process.on("uncaughtException", (error) => answer({ error }));
answer({});
