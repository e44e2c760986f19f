import { closest } from "fastest-levenshtein";
import type { Notice } from "../ir/notice.js";
import { dataNamed, isNamed } from "./configured.js";
import type { Program } from "./program.js";
import { spellData } from "./spelling.js";

/** A notice for each name in the configuration that the program does not have, since such a fact checks nothing. */
export function unmatchedNames(program: Program): Notice[] {
  const { configured, procedures, records, fields, globals } = program;
  const notices: Notice[] = [];
  const check = (key: string, names: string[], exists: (name: string) => boolean, all: () => string[]): void => {
    for (const name of new Set(names)) {
      if (exists(name)) continue;
      const nearest: string | undefined = closest(name, all().sort());
      const advice = nearest === undefined ? "" : ` The nearest name is '${nearest}'.`;
      notices.push({ kind: "input", message: `'${name}' in declared.${key} names nothing that was scanned.${advice}` });
    }
  };
  const checkData = (key: string, names: string[]): void =>
    check(
      key,
      names,
      (name) => dataNamed(name, program).length > 0,
      () => [...globals.keys(), ...fields.keys()].map(spellData),
    );
  const checkFunctions = (key: string, names: string[]): void => {
    const exists = (name: string): boolean => procedures.some(({ facts }) => isNamed(name, facts.name, facts.file));
    check(key, names, exists, () => procedures.map(({ facts }) => facts.name));
  };
  const types = (): string[] => [...records.keys()].map((key) => key.replace(/@.*/, ""));

  checkData("order", configured.order.flat());
  checkData(
    "guards",
    configured.guards.flatMap(({ lock, data }) => [lock, ...data]),
  );
  checkData("readOnly", configured.readOnly);
  check(
    "singleInstances",
    configured.singleInstances,
    (name) => types().some((type) => isNamed(name, type, "")),
    types,
  );
  checkFunctions("roots", configured.roots);
  checkData("targets", Object.keys(configured.targets));
  checkFunctions("targets", Object.values(configured.targets).flat());
  return notices;
}
