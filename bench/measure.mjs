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

/** Resident megabytes of a process, and with `tree` of its descendants too. */
function resident(pid, tree) {
  const own = Number(/VmRSS:\s+(\d+)/.exec(read(`/proc/${pid}/status`))?.[1] ?? 0) / 1024;
  const children = tree ? read(`/proc/${pid}/task/${pid}/children`).split(" ").filter(Boolean) : [];
  return children.reduce((total, child) => total + resident(child, tree), own);
}

/** `memory` is "tree", "root" or nothing; sampling it takes a little time from the command. */
export function measure([program, ...args], { cwd, env, memory, interval = 5 }) {
  return new Promise((resolve, reject) => {
    const start = performance.now();
    const child = spawn(program, args, {
      cwd,
      env: { ...ENV, ...env },
      stdio: ["ignore", "pipe", "pipe"],
      timeout: GIVE_UP,
      killSignal: "SIGKILL",
    });
    const chunks = { stdout: [], stderr: [] };
    let peak = 0;
    const sampler =
      memory &&
      setInterval(() => (peak = Math.max(peak, resident(child.pid, memory === "tree"))), interval);
    for (const name of Object.keys(chunks))
      child[name].on("data", (chunk) => chunks[name].push(chunk));
    child.on("error", reject).on("close", (status) => {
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

export function median(numbers) {
  return numbers.toSorted((a, b) => a - b)[(numbers.length - 1) >> 1];
}

/** Prints a Markdown table. */
export function printTable(title, head, rows) {
  const line = (cells) => `| ${cells.join(" | ")} |`;
  console.log(
    [`\n### ${title}\n`, line(head), line(head.map(() => "---")), ...rows.map(line)].join("\n"),
  );
}
