// Our loader against tsx, in a project of ES modules.
import { test_done } from "tapcheck";
import { compareWithTsx } from "./against-tsx.ts";

compareWithTsx("module");

test_done();
