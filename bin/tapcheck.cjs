#!/usr/bin/env node
// CommonJS, because starting Node's ES module loader would cost every run some milliseconds.
require("../dist/cli.cjs").main(process.argv.slice(2));
