export { threadSafetyAttributes } from "./clang.js";
export { annotationMacros, liftAnnotations } from "./lift.js";
export type { Lifted, LiftedClauses, OpenMpPragma, Placement } from "./lifted.js";
