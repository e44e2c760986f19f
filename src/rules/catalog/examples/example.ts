/** Stands on the line of a defect where the rule reports it. */
export const REPORTED_HERE = "// reported here";

/** A defect and its correct twin, each a whole source file. */
export interface Example {
  language: "c" | "cpp";
  defect: string;
  correct: string;
}

/**
 * Reads an example that is written as a diff, indented by four: a line that starts with `-` is only in the defect, and
 * one that starts with `+` is only in the twin.
 */
function example(language: Example["language"]): (template: TemplateStringsArray) => Example {
  return ([diff]) => {
    const lines = diff.split("\n").slice(1, -1);
    const without = (sign: string): string =>
      lines.flatMap((line) => (line[2] === sign ? [] : line.slice(4))).join("\n");
    return { language, defect: without("+"), correct: without("-").replaceAll(` ${REPORTED_HERE}`, "") };
  };
}

export const c = example("c");
export const cpp = example("cpp");
