// One run of one contender, which counts only if its output shows the right results.
import fs from "node:fs";
import path from "node:path";
import { measure } from "./measure.mjs";
import { generate, JOBS } from "./workloads.mjs";

/** Writes a workload into a project. `run` gives figures, or as `failure` why they do not count. */
export function testRun(contender, workload, node, project) {
  const { dialect, program, args, results, files, links = {} } = contender;
  const { cwd, env } = project;
  for (const [as, peer] of Object.entries(links)) project.link(as, peer);
  project.write(files?.(workload) ?? {});
  const command = [
    program ?? node.program,
    ...args(generate(project, dialect, workload), workload),
  ];
  const total = workload.files * workload.tests;
  const wanted = workload.failing ? [0, total] : [total, 0];
  const run = async (options) => {
    const { status, output, ...figures } = await measure(command, { cwd, env, ...options });
    const seen = results(output);
    if (String(seen) === String(wanted) && (status !== 0) === Boolean(workload.failing))
      return figures;
    const cause = /^.*(error|tapcheck:|ENOENT).*$/im.exec(output)?.[0].trim().slice(0, 200);
    const counts = `${seen[0]} passed and ${seen[1]} failed of ${total}`;
    return { failure: `status ${status}, ${counts}${cause ? `: ${cause}` : ""}` };
  };
  return { run, command };
}

/** The same for as many empty Nodes as there are files. */
export function emptyRun({ files }, node, { cwd, env }) {
  const command = [node.program, "empty.cjs"];
  fs.writeFileSync(path.join(cwd, "empty.cjs"), "");
  const run = async () => {
    const start = performance.now();
    let left = files;
    let failure;
    const lane = async () => {
      while (left-- > 0) {
        const { status } = await measure(command, { cwd, env });
        if (status !== 0) failure = `status ${status}`;
      }
    };
    await Promise.all(Array.from({ length: JOBS }, lane));
    return failure ? { failure } : { seconds: (performance.now() - start) / 1000 };
  };
  return { run, command };
}
