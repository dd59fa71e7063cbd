#!/usr/bin/env node
// CommonJS, because starting Node's ES module loader would cost every run some milliseconds.
require("../dist/start.cjs").startProgram("cli").main(process.argv.slice(2));
