import type { Declaration } from "../../ir/ast.js";
import { Code, Modifier } from "../tokens/codes.js";
import { readTypeId } from "./declarators.js";
import { nameEnd, readName } from "./names.js";
import { attach } from "./placement.js";
import type { Reader } from "./reader.js";
import { Unreadable } from "./reader.js";
import { readScope } from "./scopes.js";
import { readNamedType } from "./specifiers.js";

/** Reads a namespace or its alias, and returns the token after it. */
export function readNamespace(reader: Reader, keyword: number, to: number, out: Declaration[]): number {
  const { stream } = reader;
  const file = stream.file(keyword);
  const end = nameEnd(reader, keyword + 1);
  if (stream.code(end) === Code.Assign) {
    const semicolon = stream.find(Code.Semicolon, end, to);
    const type = readTypeId(reader, end + 1, semicolon);
    out.push({ kind: "alias", name: stream.text(keyword + 1), file, at: stream.at(keyword + 1), type });
    return semicolon + 1;
  }
  let open = end;
  while (stream.code(open) === Code.Name) open = stream.afterParens(open + 1);
  // A namespace that is never closed runs to the end of the file: another file closes it.
  const isClosed = stream.code(open) === Code.OpenBrace;
  if (!isClosed && stream.text(open) !== "{") throw new Unreadable(open);
  let members = out;
  let depth = 0;
  // `namespace a::b` is two, and an unnamed one has the name "".
  for (let i = keyword + 1; i < Math.max(end, keyword + 2); i += 2) {
    if ((stream.modifiers[keyword] | stream.modifiers[i]) & Modifier.Inline) continue;
    reader.enter();
    depth++;
    const inner: Declaration[] = [];
    members.push({ kind: "namespace", name: i < end ? stream.text(i) : "", file, at: stream.at(i), members: inner });
    members = inner;
  }
  const close = isClosed ? stream.partners[open] : to;
  readScope(reader, open + 1, close, {}, members);
  while (depth-- > 0) reader.leave();
  return Math.min(close + 1, to);
}

/** Reads any form of `using`, and returns the token after it. */
export function readUsing(
  reader: Reader,
  keyword: number,
  to: number,
  templateParams: string[] | undefined,
  out: Declaration[],
): number {
  const { stream } = reader;
  const end = reader.expect(Code.Semicolon, stream.find(Code.Semicolon, keyword, to));
  const file = stream.file(keyword);
  const first = keyword + 1;
  const assign = stream.findInType(Code.Assign, first, end);
  if (stream.code(first) === Code.Namespace || stream.code(first) === Code.Enum) {
    out.push({ kind: "using-namespace", name: readName(reader, first + 1, end).name, file, at: stream.at(first + 1) });
  } else if (assign < end - 1) {
    const name = stream.text(first);
    const alias: Declaration = {
      kind: "alias",
      name,
      file,
      at: stream.at(first),
      type: readTypeId(reader, assign + 1, end),
    };
    if (templateParams) alias.templateParams = templateParams;
    attach(alias, reader.clauses.take(keyword, end));
    reader.typeNames.add(name);
    out.push(alias);
  } else {
    for (let from = first; from < end; from = stream.findInType(Code.Comma, from, end) + 1) {
      const type = readNamedType(reader, from, nameEnd(reader, from));
      const path = type.name.split("::");
      // `using Base::Base` inherits constructors, and names nothing.
      if (path.at(-1) !== path.at(-2)) out.push({ kind: "alias", name: path.at(-1)!, file, at: stream.at(from), type });
    }
  }
  return end + 1;
}
