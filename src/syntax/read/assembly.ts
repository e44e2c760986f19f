import type { Stmt } from "../../ir/ast.js";
import { Code } from "../tokens/codes.js";
import type { Reader } from "./reader.js";

const OUTPUTS = 1;
const LABELS = 4;

/**
 * Reads inline assembly, and returns the token after it. Only its effects on control flow and on variables held in
 * registers are kept. Operands in memory are left out: that is how atomic operations are written.
 */
export function readAssembly(reader: Reader, keyword: number, to: number, out: Stmt[]): number {
  const { stream } = reader;
  const open = stream.code(keyword + 1) === Code.Goto ? keyword + 2 : keyword + 1;
  if (stream.code(open) === Code.OpenBrace) return stream.after(open);
  if (stream.code(open) !== Code.OpenParen) {
    // MSVC's form runs to the end of the line.
    let end = open;
    while (end < to && !stream.startsLine(end)) end = stream.after(end);
    return end;
  }
  const at = stream.at(keyword);
  let section = 0;
  for (let i = open + 1; i < stream.partners[open]; i = stream.after(i)) {
    const code = stream.code(i);
    if (code === Code.Colon) section++;
    else if (code === Code.Scope) section += 2;
    else if (section === LABELS && code === Code.Name) {
      out.push({ kind: "if", at, test: { kind: "opaque", at }, then: { kind: "goto", at, label: stream.text(i) } });
    } else if (section === OUTPUTS && code === Code.OpenParen && !/^"[=+]m"$/.test(stream.text(i - 1))) {
      let name = i;
      while (stream.code(name) === Code.OpenParen) name++;
      if (stream.code(name) !== Code.Name || stream.partners[i] - name !== name - i) continue;
      const left = { kind: "name", at: stream.at(name), name: stream.text(name) } as const;
      out.push({ kind: "expr", at, expr: { kind: "assign", at, op: "=", left, right: { kind: "opaque", at } } });
    }
  }
  const end = stream.after(open);
  return stream.code(end) === Code.Semicolon ? end + 1 : end;
}
