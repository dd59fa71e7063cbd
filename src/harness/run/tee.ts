// `--tee`: each file's raw output, kept beside the report.
import fs from "node:fs";
import path from "node:path";
import { openUserFile, removeUserFile } from "../../system/user-files.ts";
import type { Sink } from "./output-source.ts";

/** The open files for one test file's output. */
export type Tee = Sink & { close(): void };

/** Where a file's output goes inside a directory, even if the file lies outside the project. */
export function teePath(directory: string, file: string): string {
  const parts = (file === "-" ? "stdin" : file)
    .split("/")
    .map((part) => (part === ".." ? "__" : part.replace(":", "")));
  return path.join(directory, ...parts);
}

/** Writes FILE.tap, and FILE.err if there is anything on standard error. */
export function openTee(directory: string, file: string): Tee {
  const base = teePath(directory, file);
  fs.mkdirSync(path.dirname(base), { recursive: true });
  const stdout = openUserFile(`${base}.tap`);
  // An earlier run's errors must go. What may not be removed is emptied.
  let stderr = removeUserFile(`${base}.err`) ? undefined : openUserFile(`${base}.err`);
  return {
    stdout: (bytes) => fs.writeFileSync(stdout, bytes),
    stderr(bytes) {
      if (bytes.length === 0) return;
      stderr ??= openUserFile(`${base}.err`);
      fs.writeFileSync(stderr, bytes);
    },
    close() {
      fs.closeSync(stdout);
      if (stderr !== undefined) fs.closeSync(stderr);
    },
  };
}

/** Writes what one directory has of a file's output into another. */
export function copyTee(from: string, to: string, file: string): void {
  const base = teePath(from, file);
  if (!fs.existsSync(`${base}.tap`)) return;
  const tee = openTee(to, file);
  tee.stdout(fs.readFileSync(`${base}.tap`));
  if (fs.existsSync(`${base}.err`)) tee.stderr(fs.readFileSync(`${base}.err`));
  tee.close();
}
