// A scratch project that is a git repository, with all of its files committed.
import { check_eq } from "tapcheck";
import { project } from "./project.ts";

const IDENTITY = ["user.name=a", "user.email=a@example.com", "commit.gpgsign=false"];

export function repository(files) {
  const user = project(files);
  const git = (...args) => {
    const run = user.run("git", [...IDENTITY.flatMap((setting) => ["-c", setting]), ...args]);
    check_eq(run.status, 0);
    return run;
  };
  const commit = () => {
    git("add", "--", ".", ":!node_modules");
    git("commit", "-m", "a");
  };
  git("init", "-b", "main");
  commit();
  return { ...user, git, commit };
}
