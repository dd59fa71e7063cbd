// Importing this makes the process a test program, which fails unless it runs tests.
import { hookProcess } from "./process.ts";

hookProcess();
