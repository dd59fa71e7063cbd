// What the command preloads into a tape file's process.
import { claimProcess } from "../harness/other-runners/inside/channel.ts";
import { prepareTape } from "../harness/other-runners/inside/tape.ts";

const file = process.env.TAPCHECK_TAPE_FILE;
delete process.env.TAPCHECK_TAPE_FILE;
if (claimProcess(import.meta.filename) && file) prepareTape(file);
