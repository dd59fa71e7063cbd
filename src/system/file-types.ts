// What a path says about a file.
import { path } from "./node.ts";

/** Whether Node runs this file. */
export function isScript(file: string): boolean {
  return /\.([cm]?[jt]s|[jt]sx)$/.test(file);
}

/** Whether a file needs compiling whatever it contains. */
export function isTypeScript(file: string): boolean {
  return /\.(?:[cm]?ts|[tj]sx)$/.test(file);
}

/** Whether a file belongs to an installed package. */
export function isDependency(file: string): boolean {
  return file.includes(`${path.sep}node_modules${path.sep}`);
}

/** Whether this is TAP to read rather than a program to run. */
export function isRecording(file: string): boolean {
  return file === "-" || /\.tap$/i.test(file);
}
