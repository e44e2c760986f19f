import type { FunctionFacts } from "../ir/facts.js";
import type { DataKey, Path } from "../ir/path.js";
import {
  fieldName,
  isFieldStep,
  isGlobal,
  isWithin,
  ownerOfField,
  POINTEE,
  RESULT,
  THIS,
  variableIndex,
} from "../ir/path.js";
import type { Procedure } from "./program.js";

/** A function's or record's key as the source spells the name. */
export function spellKey(key: string): string {
  return key.replace(/@[^:(]*/g, "").replace(/(?<!operator)\(.*$/, "");
}

/** A global, or `Type::field`. */
export function spellData(key: DataKey): string {
  if (isGlobal(key)) return spellKey(key.slice(2).replace(/^!/, "")).replace(/[*&]$/, "");
  const owner = spellKey(ownerOfField(key));
  return owner === "?" || owner.startsWith("unnamed") ? fieldName(key) : `${owner}::${fieldName(key)}`;
}

/** A path as the function's source would write it. */
export function spellPath(path: Path, procedure: Procedure): string {
  const [root, ...steps] = throughAlias(path, procedure.facts).split("|");
  let { text, pointer } = spellRoot(root, procedure);
  for (const step of steps) {
    const member = text === "" || text === THIS ? "" : text + (pointer ? "->" : ".");
    if (isFieldStep(step)) text = text === "" && root === "?" ? spellData(step) : member + fieldName(step);
    else if (step[0] === "[") text += `[${spellIndex(step.slice(1, -1), procedure)}]`;
    else if (step[0] === "!") text = `${member}${step.slice(1, step.indexOf("("))}()`;
    else if (step === POINTEE && pointer && step === steps.at(-1)) text = `*${text}`;
    pointer = step.endsWith("*") || step[0] === "!" || (step[0] === "~" && pointer);
  }
  return text || "(unnamed)";
}

/** Starts the path at the local that the source uses for its longest prefix. */
function throughAlias(path: Path, { variables }: FunctionFacts): Path {
  let shortest = path;
  let covered = 0;
  variables.forEach(({ alias, name }, index) => {
    // Names that start with an underscore are mostly those of a macro's own temporaries.
    if (!alias || alias.length <= covered || name[0] === "_" || !isWithin(path, alias)) return;
    covered = alias.length;
    shortest = `#${index}${path.slice(covered)}`;
  });
  return shortest;
}

function spellRoot(root: string, procedure: Procedure): { text: string; pointer: boolean } {
  if (root[0] === "^" && procedure.parent) return spellRoot(root.slice(1), procedure.parent);
  if (isGlobal(root)) return { text: spellGlobal(root, procedure.facts), pointer: root.endsWith("*") };
  if (root === THIS) return { text: THIS, pointer: true };
  if (root === RESULT) return { text: "result", pointer: true };
  const variable = procedure.facts.variables[variableIndex(root)];
  return { text: variable?.name ?? "", pointer: variable?.kind === "pointer" };
}

/** Drops the qualifiers that the function's own scope makes needless. */
function spellGlobal(root: string, inside: FunctionFacts): string {
  const parts = spellData(root).split("::");
  const scope = inside.name.split("::");
  while (parts.length > 1 && parts[0] === scope.shift()) parts.shift();
  return parts.join("::") + (root[2] === "!" ? "()" : "");
}

function spellIndex(index: string, procedure: Procedure): string {
  if (/^-?\d+$/.test(index)) return index;
  return (/^\^*[#%]\d+$/.test(index) && spellRoot(index, procedure).text) || "...";
}
