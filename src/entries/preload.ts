// For `node --require`: gives the loader to a worker, or to a process that a test forks.
import { inheritCache } from "../loader/cache.ts";
import { installLoader } from "../loader/install.ts";
import { loaderServices } from "../protocol/loader.ts";

if (!loaderServices()) {
  inheritCache();
  installLoader();
}
