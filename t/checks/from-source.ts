// For the tests that import the comparison from src/, where no built part lies beside it.
import * as values from "../../src/entries/values.ts";
import { providePart } from "../../src/system/parts.ts";

providePart("values", () => values);
