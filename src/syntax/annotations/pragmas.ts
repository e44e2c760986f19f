// What suppresses findings in source: MSVC's pragmas and attribute, and SAL's regions. Also OpenMP's pragmas.
import { lineOf } from "../../ir/place.js";
import { names } from "../../models/build.js";
import type { Output, Reader } from "./output.js";
import { closes, closing, isString, opens, type Site, siteAt, type Span, split } from "./site.js";
import type { Line } from "./suppressions.js";

/** The names that the Windows SDK gives to warning numbers. */
const NAMED_WARNINGS = new Map(
  Object.entries({
    __WARNING_RACE_CONDITION: 26100,
    __WARNING_CALLER_FAILING_TO_HOLD: 26110,
    __WARNING_CALLER_FAILING_TO_RELEASE: 26111,
    __WARNING_FAILING_TO_RELEASE: 26115,
    __WARNING_FAILING_TO_ACQUIRE: 26116,
    __WARNING_RELEASING_UNHELD_LOCK: 26117,
    __WARNING_MISSING_LOCK_ANNOTATION: 26135,
    // The C++ Core Guidelines' rule behind C26441, and its group.
    "cp.44": 26441,
    cp: 26441,
  }),
);
const CONCURRENCY_WARNING = /^(?:261\d\d|2644[14]|2811[23])$/;
const ABOUT_EXITS = /^C261(?:15|16|35|65|66)$/;

/** A race that is declared benign is no finding of the rules that need no annotation either. */
export const RACE_RULES = ["C26100", "C26101", "C26130", "C28112", "inconsistent-guard", "data-race"];

function unquoted(token: string): string {
  return token.slice(token.indexOf('"') + 1, -1).replace(/\\(["\\])/g, "$1");
}

function warningsIn(words: string[]): string[] {
  return words
    .map((word) => word.replace(/_(?:MEDIUM|LOW)_CONFIDENCE$/, ""))
    .map((word) => String(NAMED_WARNINGS.get(word) ?? word.replace(/^(?:C|__WARNING_\w+_)/, "")))
    .filter((number) => CONCURRENCY_WARNING.test(number))
    .map((number) => `C${number}`);
}

export function lineAt(output: Output, index: number): Line {
  return { file: output.fileAt(index), line: lineOf(output.input.at[index]) };
}

function suppressNextLine(output: Output, pragma: Site, rules: string[], justification: string): void {
  const { input, suppressions } = output;
  const here = lineAt(output, pragma.start);
  let next = pragma.end;
  while (input.text[next] === "__pragma") next = siteAt(input, next).end;
  next = Math.min(next, input.text.length - 1);
  const nextLine = Math.max(here.line, lineOf(input.at[next]));
  suppressions.add(
    here,
    nextLine,
    rules.filter((rule) => !ABOUT_EXITS.test(rule)),
    justification,
  );

  // MSVC reports these at a function's head or at an exit, while a leak is reported here at its acquire.
  const aboutExits = rules.filter((rule) => ABOUT_EXITS.test(rule));
  if (aboutExits.length === 0) return;
  const body = output.functionStart();
  if (body !== undefined) suppressions.add({ ...here, line: lineOf(body) }, nextLine, aboutExits, justification);
  else suppressions.add(here, lineOf(input.at[lastOfItem(input.text, next)]), aboutExits, justification);
}

/** One clause of `warning(…; …)` or `prefast(…)`. */
function applyWarningClause(output: Output, pragma: Site, { from, to }: Span): void {
  const { suppressions } = output;
  const [action, ...words] = output.input.text.slice(from, to);
  const here = lineAt(output, pragma.start);
  const rules = warningsIn(words);
  const justification = words.filter(isString).map(unquoted).join("");
  if (action === "push") suppressions.push();
  else if (action === "pop") suppressions.pop(here);
  else if (action === "disable") suppressions.disable(here, rules, justification);
  else if (action !== "suppress") suppressions.enable(here, rules);
  else suppressNextLine(output, pragma, rules, justification);
}

const readPragma: Reader = (output, index) => {
  const { text } = output.input;
  const site = siteAt(output.input, index);
  if (site.end === index + 1) return undefined;
  output.drop(index, site.end);
  const kind = text[index + 2];
  if (kind === "omp") {
    output.openmp.push({ before: output.text.length, at: site.at, words: text.slice(index + 3, site.end - 1) });
  } else if ((kind === "warning" || kind === "prefast") && text[index + 3] === "(") {
    const clauses = split(text, { from: index + 4, to: closing(text, index + 3) }, ";");
    for (const clause of clauses) applyWarningClause(output, site, clause);
  }
  return site.end;
};

/** The index of the last token of the statement or declaration that starts at `from`. */
function lastOfItem(text: string[], from: number): number {
  for (let index = from; index < text.length; index++) {
    if (closes(text[index])) return index;
    if (opens(text[index])) index = closing(text, index);
    if (index < 0) break;
    const ends = text[index] === ";" || (text[index] === "}" && ![",", "{", ";"].includes(text[index + 1]));
    if (ends && text[index + 1] !== "else" && text[index + 1] !== "catch") return index;
  }
  return text.length - 1;
}

/** Applies `gsl::suppress(…)` to the item that starts at the index `item`. */
export function applyGslSuppress(output: Output, site: Site, item: number): void {
  const { text, at } = output.input;
  const tags: string[] = [];
  let justification = "";
  for (const { from, to } of site.args) {
    const words = text.slice(from, to);
    if (words[0] === "justification") justification = words.filter(isString).map(unquoted).join("");
    else tags.push(words.map((word) => (isString(word) ? unquoted(word) : word)).join(""));
  }
  const lastLine = lineOf(at[lastOfItem(text, item)]);
  output.suppressions.add(lineAt(output, site.start), lastLine, warningsIn(tags), justification);
}

function beginRegion(rules: string[], justification: string): Reader {
  return (output, index) => {
    output.suppressions.push();
    output.suppressions.disable(lineAt(output, index), rules, justification);
    return output.drop(index, index + 1);
  };
}

const endRegion: Reader = (output, index) => {
  output.suppressions.pop(lineAt(output, index));
  return output.drop(index, index + 1);
};

/** A macro such as `context_unsafe(e)`, which stands for its argument and suppresses `rules` in it. */
export function uncheckedExpression(rules: string[]): Reader {
  return (output, index) => {
    const site = siteAt(output.input, index);
    if (site.args.length === 0) return undefined;
    const here = lineAt(output, index);
    output.suppressions.add(here, Math.max(here.line, lineOf(output.input.at[site.end - 1])), rules, site.name);
    return output.drop(index, index + 1);
  };
}

export const pragmaReaders: [string[], Reader][] = [[["__pragma"], readPragma]];

export const regionReaders: [string[], Reader][] = [
  [names("_Benign_race_begin_ BENIGN_RACE_BEGIN"), beginRegion(RACE_RULES, "Declared a benign race")],
  [
    names("_No_competing_thread_begin_ NO_COMPETING_THREAD_BEGIN"),
    beginRegion([...RACE_RULES, "C26110", "C26160"], "Declared to have no competing thread"),
  ],
  [names("_{Benign_race,No_competing_thread}_end_ {BENIGN_RACE,NO_COMPETING_THREAD}_END"), endRegion],
];
