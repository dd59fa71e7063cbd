// Loaded into each test process and worker of a run that measures coverage.
import { keepScripts } from "../loader/kept-scripts.ts";

const { TAPCHECK_SCRIPTS } = process.env;
if (TAPCHECK_SCRIPTS) keepScripts(TAPCHECK_SCRIPTS);
