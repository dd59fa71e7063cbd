// For `node --require`: gives the loader to a worker, or to a process that a test forks.
import { openCache } from "../loader/cache.ts";
import { installLoader } from "../loader/install.ts";
import { loaderServices } from "../protocol/loader.ts";

if (!loaderServices()) {
  openCache(true);
  installLoader();
}
