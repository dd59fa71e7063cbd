// `--env-file`, as people save it.
import { check_eq, TEST, test_done } from "tapcheck";
import { readEnvFile } from "../../../src/harness/options/env-file.ts";
import { threadProject } from "../../lib/in-thread.ts";
import { check_refused, PASSING } from "../../lib/project.ts";

const TEXT = '# note\nA=café\n  \n  # C=3\n\texport B="x\n  y"\n';

TEST("blank lines, indentation, line endings and UTF-16 change no variable", () => {
  const { write, at } = threadProject();
  for (const saved of [
    TEXT,
    TEXT.replaceAll("\n", "\r"),
    `\ufeff${TEXT.replaceAll("\n", "\r\n")}`,
    Buffer.from(`\ufeff${TEXT}`, "utf16le"),
  ]) {
    write({ ".env": saved });
    check_eq(Object.fromEntries(readEnvFile(at(".env"))), { A: "café", B: "x\n  y" });
  }
});

TEST("an empty value ends with its line, on every Node", () => {
  const { at } = threadProject({ ".env": "A= \nB=80\nC=\t# note\nno value\nD='' \nE=a=b\nF=" });
  check_eq(Object.fromEntries(readEnvFile(at(".env"))), {
    A: "",
    B: "80",
    C: "",
    D: "",
    E: "a=b",
    F: "",
  });
});

TEST("a value in a legacy code page is refused by name", () => {
  const { tapcheck } = threadProject({ "t/t-a.ts": PASSING, "a.env": Buffer.from(TEXT, "latin1") });
  check_refused(tapcheck(["--env-file=a.env"]), "--env-file: a.env is not UTF-8 or UTF-16, at A");
});

test_done();
