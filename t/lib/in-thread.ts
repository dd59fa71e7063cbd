// The command without a process of its own, which spares each call the start of Node and esbuild.
// It is not for tests of signals, descriptors, terminals, standard input, --raw or --help, nor for
// one in which a package.json's `exports` or `imports` change, since Node remembers those.
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import { environment, project } from "./project.ts";

const answered = new Int32Array(new SharedArrayBuffer(4));
const { port1, port2: port } = new MessageChannel();

function awaitAnswer() {
  if (Atomics.wait(answered, 0, 0, 120_000) === "timed-out") throw new Error("no answer came");
  answered[0] = 0;
  const { error, ...run } = receiveMessageOnPort(port1).message;
  if (error) throw error;
  return run;
}

new Worker(new URL("command-thread.cjs", import.meta.url), {
  workerData: { port, answered },
  transferList: [port],
  env: environment(),
  execArgv: [],
}).unref();
awaitAnswer();

/** The same project, whose `tapcheck` runs in the thread. `spawned` starts a process as before. */
export function inThread(user) {
  const tapcheck = (args = [], { cwd = ".", env = {}, ...others } = {}) => {
    if (Object.keys(others).length > 0) throw new Error("those options need `spawned`");
    const here = process.cwd();
    process.chdir(user.at(cwd));
    try {
      port1.postMessage({ args, env: environment(env) });
      return awaitAnswer();
    } finally {
      process.chdir(here);
    }
  };
  return { ...user, tapcheck, spawned: user.tapcheck };
}

/** A new project of that kind. */
export function threadProject(files?) {
  return inThread(project(files));
}
