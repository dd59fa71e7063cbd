// A Windows Node under Wine, in a prefix of its own. Tried with Wine 8 on Debian 12, x86-64.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const NEEDED = { wine: "wine wine64", ld: "binutils", script: "bsdutils" };

/** The Debian packages that are still to be installed. */
export function missingPackages() {
  const missing = Object.keys(NEEDED).filter((program) => spawnSync(program, ["--version"]).error);
  return missing.map((program) => NEEDED[program]);
}

/** esbuild needs ProcessPrng, which Wine 8 lacks. This library forwards it to RtlGenRandom. */
function addRandomNumbers(directory, drive) {
  const library = path.join(drive, "windows/system32/bcryptprimitives.dll");
  if (fs.existsSync(library)) return;
  const definition = path.join(directory, "random.def");
  fs.writeFileSync(
    definition,
    "LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n",
  );
  execFileSync("ld", ["-m", "i386pep", "--shared", "-e", "0", "-o", library, definition]);
}

/** Starts Wine with drives C: and D: inside `directory`. */
export function startWine(directory) {
  const prefix = path.join(directory, "prefix");
  const drive = path.join(prefix, "drive_c");
  const env = {
    ...process.env,
    WINEPREFIX: prefix,
    WINEARCH: "win64",
    WINEDEBUG: "-all",
    WINEDLLOVERRIDES: "mscoree,mshtml,winemenubuilder.exe=",
    LANG: "C.UTF-8",
    NODE_EXTRA_CA_CERTS: undefined,
  };
  const quietly = (program, ...args) => spawnSync(program, args, { env, stdio: "ignore" });
  /** Ends the programs of this prefix, and of no other. */
  const stop = () => {
    quietly("wineserver", "-k");
    quietly("wineserver", "-w");
  };
  if (!fs.existsSync(drive)) {
    quietly("wineboot", "-i");
    quietly("wine", "winecfg", "-v", "win10");
    fs.mkdirSync(path.join(directory, "drive_d"));
    fs.symlinkSync(path.join(directory, "drive_d"), path.join(prefix, "dosdevices/d:"));
    stop();
  }
  addRandomNumbers(directory, drive);
  // Wine's services would otherwise start with the first program, and hold its output open.
  quietly("wineserver", "-p");
  quietly("wineboot");

  const settings = (node, cwd) => ({
    cwd,
    env: { ...env, WINEPATH: `C:\\node-${node}` },
    timeout: 30 * 60_000,
  });
  return {
    drive,
    stop,
    /** Runs Node. Its output goes through a file, because it cannot write to a Unix pipe. */
    node(version, cwd, args) {
      const log = path.join(directory, "output");
      const output = fs.openSync(log, "w");
      const stdio = ["ignore", output, output];
      const { status } = spawnSync("wine", ["node", ...args], { ...settings(version, cwd), stdio });
      fs.closeSync(output);
      return { status, output: fs.readFileSync(log, "utf8") };
    },
    /** What a console shows for a Node with these arguments, which must need no quotes. */
    onConsole(version, cwd, args) {
      const command = `stty cols 120 rows 50; wine node ${args.join(" ")}`;
      const { stdout } = spawnSync("script", ["-qec", command, "/dev/null"], {
        ...settings(version, cwd),
        encoding: "utf8",
        stdio: ["ignore", "pipe", "ignore"],
      });
      return stdout.replace(/\x1b\[[\d;?]*[a-zA-Z]/g, "");
    },
  };
}
