// The package `tapcheck`.
import { becomeTestProgram } from "./runtime/process.ts";

export { as_checks } from "./checks/as-checks.ts";
export {
  check,
  check_char,
  check_int,
  check_pointer_eq,
  check_str,
  check_uint,
} from "./checks/basic.ts";
export { define_check, TEST_LOCATION, TEST_TODO, test_assert } from "./checks/compound.ts";
export { check_rejects, check_throws } from "./checks/errors.ts";
export { check_defined, check_instance } from "./checks/narrowing.ts";
export { check_match, check_near } from "./checks/rich.ts";
export { check_eq, check_like } from "./checks/structures.ts";
export { test_bail, test_done, test_plan, test_skip_all } from "./runtime/file.ts";
export { test_when_finished } from "./runtime/fixtures/clean-ups.ts";
export { test_have_prereq, test_prereq } from "./runtime/fixtures/prerequisites.ts";
export { test_tmpdir } from "./runtime/fixtures/tmpdir.ts";
export { test_group } from "./runtime/groups.ts";
export { TEST, TEST_RUN, test_msg, test_picked, test_skip } from "./runtime/tests.ts";
export type { Condition, ExpectedError, GroupOutcome, Operator, Outcome } from "./runtime/types.ts";
export { test_timeout } from "./runtime/waiting/limits.ts";

// Importing this makes the process a test program, which fails unless it runs tests.
becomeTestProgram();
