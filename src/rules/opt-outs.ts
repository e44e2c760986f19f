import type { Analysis } from "../analysis/index.js";
import type { Contract } from "../ir/facts.js";
import type { Finding } from "../ir/finding.js";
import type { Procedure } from "../link/program.js";

/** Marks the findings in functions that an annotation takes out of the check, wholly or for one lock. */
export function applyOptOuts({ program, locks }: Analysis, findings: readonly Finding[]): Finding[] {
  if (findings.length === 0) return [];
  const optOuts = program.procedures.flatMap((procedure) =>
    procedure.contracts.filter(({ kind }) => kind === "unchecked").map((contract) => ({ procedure, contract })),
  );
  const covers = (procedure: Procedure, { lock }: Contract, { place, message }: Finding): boolean => {
    const { file, at, end } = procedure.facts;
    if (place.file !== file || place.at < at || place.at > end) return false;
    return lock === undefined || message.includes(`'${locks.spell(locks.resolve(lock), procedure)}'`);
  };
  return findings.map((finding) => {
    const optOut = optOuts.find(({ procedure, contract }) => covers(procedure, contract, finding));
    return optOut && !finding.suppression
      ? { ...finding, suppression: { justification: optOut.contract.spelling } }
      : finding;
  });
}
