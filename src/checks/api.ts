// The public checks.

export { as_checks } from "./as-checks.ts";
export { check, check_char, check_int, check_pointer_eq, check_str, check_uint } from "./basic.ts";
export { define_check, TEST_LOCATION, TEST_TODO, test_assert } from "./compound.ts";
export { check_rejects, check_throws } from "./errors.ts";
export { check_defined, check_instance } from "./narrowing.ts";
export { check_match, check_near } from "./rich.ts";
export * from "./structures.ts";
