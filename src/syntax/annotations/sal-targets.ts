// `_Curr_` and `_Param_(n)` name what is declared after the annotation, so they are found by looking ahead.
import type { Expr } from "../../ir/ast.js";
import { closes, closing, isIdentifier, Malformed, opens, type Site, siteAt, split } from "./site.js";

function isAnnotationLike(name: string): boolean {
  return /^_[A-Z]\w*_$|^__/.test(name);
}

/** The last name outside brackets in the parameter that starts at `from`. */
function declaredName(site: Site, from: number): Expr {
  const { text } = site.tokens;
  let name: string | undefined;
  for (let index = from; index >= from && index < text.length; index++) {
    const token = text[index];
    if (token === "," || token === "=" || closes(token)) break;
    if (opens(token)) index = closing(text, index);
    else if (isIdentifier(token)) name = token;
  }
  if (name === undefined) throw new Malformed("is about a parameter that has no name");
  return { kind: "name", at: site.at, name };
}

/** What an annotation stands on: a parameter, or else the function's result. */
export function currentTarget(site: Site, onParameter: boolean): Expr {
  return onParameter ? declaredName(site, site.end) : { kind: "name", at: site.at, name: "return" };
}

/** The name of parameter `number`, from 1, of the function that follows. */
export function parameterName(site: Site, number: number): Expr {
  const { text } = site.tokens;
  for (let index = site.end; index < text.length && text[index] !== ";" && text[index] !== "{";) {
    const next = siteAt(site.tokens, index);
    if (next.end > index + 1 && isIdentifier(next.name) && !isAnnotationLike(next.name)) {
      const parameter = split(text, { from: index + 2, to: next.end - 1 })[number - 1];
      if (parameter) return declaredName(site, parameter.from);
      break;
    }
    index = next.end;
  }
  throw new Malformed(`names parameter ${number}, which the function does not have`);
}
