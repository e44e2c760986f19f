import { workerData } from "node:worker_threads";
import { guardedProcessor } from "./guarded-processor.js";
import type { FrontEndSetup } from "./tasks.js";

// The pool puts its own data first.
const [, setup] = workerData as [unknown, FrontEndSetup];

export default guardedProcessor(setup);
