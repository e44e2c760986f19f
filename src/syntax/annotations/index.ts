export { annotationMacros, liftAnnotations, threadSafetyAttributes } from "./lift.js";
export type { Lifted, LiftedClauses, OpenMpPragma, Placement } from "./lifted.js";
