import { conditionVariableExamples } from "./condition-variables.js";
import { contractExamples } from "./contracts.js";
import { dataExamples } from "./data.js";
import type { Example } from "./example.js";
import { lifetimeExamples } from "./lifetime.js";
import { orderExamples } from "./order.js";
import { pairingExamples } from "./pairing.js";

export { type Example, REPORTED_HERE } from "./example.js";

/** By rule id. */
export const ruleExamples: Readonly<Record<string, Example>> = {
  ...pairingExamples,
  ...contractExamples,
  ...dataExamples,
  ...orderExamples,
  ...conditionVariableExamples,
  ...lifetimeExamples,
};
