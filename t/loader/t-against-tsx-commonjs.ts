// Our loader against tsx, in a project of CommonJS.
import { test_done } from "tapcheck";
import { compareWithTsx } from "./against-tsx.ts";

compareWithTsx("commonjs");

test_done();
