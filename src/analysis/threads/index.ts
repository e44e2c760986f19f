import { pass } from "../core.js";
import type { ThreadModel } from "./model.js";

export type { Site, ThreadModel, ThreadStart } from "./model.js";

export const threadModel = pass(
  (): ThreadModel => ({
    starts: [],
    threadsIn: () => [],
    joinedAt: () => [],
    isQuiet: () => false,
    canOverlap: () => true,
  }),
);
