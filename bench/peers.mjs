// The other runners, the two Nodes and zod, installed apart from tapcheck's own dependencies.
import { execFileSync, execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

/** Where the peers are installed. */
export const PEERS = path.join(import.meta.dirname, "peers", "node_modules");

const NODES = {
  20: path.join(PEERS, "node20/bin/node"),
  24: path.join(PEERS, "node/bin/node"),
  current: process.execPath,
};

const readJson = (file) => JSON.parse(fs.readFileSync(file, "utf8"));

/** Installs the peers, unless each is there in its pinned version. Gives the versions by name. */
export function installPeers() {
  const { dependencies } = readJson(path.join(PEERS, "../package.json"));
  const versions = Object.entries(dependencies).map(([name, pin]) => [name, pin.split("@").at(-1)]);
  const isInstalled = ([name, version]) => {
    const manifest = path.join(PEERS, name, "package.json");
    return fs.existsSync(manifest) && readJson(manifest).version === version;
  };
  if (!versions.every(isInstalled))
    execSync("npm ci", { cwd: path.dirname(PEERS), stdio: ["ignore", 2, 2] });
  return Object.fromEntries(versions);
}

/** The Node that "20", "24", "current" or the path of a binary stands for. */
export function findNode(name) {
  const program = NODES[name] ?? path.resolve(name);
  if (!fs.existsSync(program)) throw new Error(`no Node "${name}": give 20, 24, current or a path`);
  const question = "JSON.stringify([process.versions.node, process.features.typescript])";
  const [version, typescript] = JSON.parse(execFileSync(program, ["-p", question]));
  return {
    program,
    version,
    major: Number.parseInt(version, 10),
    stripsTypes: Boolean(typescript),
  };
}
