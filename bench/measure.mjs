// Time and memory of one command. Memory comes from /proc, so it is measured on Linux only.
import { spawn } from "node:child_process";
import fs from "node:fs";

/** Node 20 parses NODE_EXTRA_CA_CERTS at every start, which would pad the floor; most users have none. */
const { NODE_EXTRA_CA_CERTS: certificates, ...plain } = process.env;
const ENV = {
  ...plain,
  NO_COLOR: "1",
  ...(process.argv.includes("--keep-certificates") && { NODE_EXTRA_CA_CERTS: certificates }),
};

/** Milliseconds after which a contender counts as not finishing. */
const GIVE_UP = 300_000;

function read(file) {
  try {
    return fs.readFileSync(file, "latin1");
  } catch {
    return "";
  }
}

/** Linux lists a child under the thread that started it, and tsx starts esbuild from a worker. */
function childrenOf(pid) {
  try {
    const threads = fs.readdirSync(`/proc/${pid}/task`);
    return threads.flatMap(
      (thread) => read(`/proc/${pid}/task/${thread}/children`).match(/\d+/g) ?? [],
    );
  } catch {
    return [];
  }
}

/** Resident megabytes of a process, and with `tree` of its descendants too. */
function resident(pid, tree) {
  const own = Number(/VmRSS:\s+(\d+)/.exec(read(`/proc/${pid}/status`))?.[1] ?? 0) / 1024;
  return (tree ? childrenOf(pid) : []).reduce((total, child) => total + resident(child, tree), own);
}

/** Runs a command. `memory` is "tree", "root" or nothing; sampling it slows the command a little. */
export function measure([program, ...args], { cwd, env, memory, interval = 5, giveUp = GIVE_UP }) {
  return new Promise((resolve) => {
    const start = performance.now();
    const child = spawn(program, args, {
      cwd,
      env: { ...ENV, ...env },
      stdio: ["ignore", "pipe", "pipe"],
      timeout: giveUp,
      killSignal: "SIGKILL",
    });
    const chunks = { stdout: [], stderr: [] };
    let peak = 0;
    const sampler =
      memory &&
      setInterval(() => (peak = Math.max(peak, resident(child.pid, memory === "tree"))), interval);
    for (const name of Object.keys(chunks))
      child[name].on("data", (chunk) => chunks[name].push(chunk));
    // A program that cannot start closes too, with a negative status.
    child.on("error", (error) => chunks.stderr.push(Buffer.from(error.message)));
    child.on("close", (status) => {
      const seconds = (performance.now() - start) / 1000;
      clearInterval(sampler);
      resolve({
        seconds,
        peak,
        status,
        output: Buffer.concat([...chunks.stdout, ...chunks.stderr]).toString(),
      });
    });
  });
}

/** The middle value, or the mean of the middle two; undefined if there are none. */
export function median(numbers) {
  if (numbers.length === 0) return undefined;
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
