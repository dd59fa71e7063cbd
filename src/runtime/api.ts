// The runtime's public functions.
export { test_bail, test_done, test_plan, test_skip_all } from "./file.ts";
export {
  test_have_prereq,
  test_prereq,
  test_timeout,
  test_tmpdir,
  test_when_finished,
} from "./fixtures.ts";
export { test_group } from "./groups.ts";
export { TEST, TEST_RUN, test_msg, test_skip } from "./tests.ts";
