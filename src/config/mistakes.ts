// A validator's messages list every choice that failed. This one follows the choice that was meant, and advises.
import { closest } from "fastest-levenshtein";
import type { Schema } from "./json-schema.js";

type JsonObject = Record<string, unknown>;

const TYPE_WORDS = {
  object: "an object",
  array: "a list",
  string: "a string",
  integer: "an integer",
  boolean: "true or false",
  null: "null",
};

const MAX_SHOWN_LENGTH = 60;

function typeOf(value: unknown): string {
  if (value === null) return "null";
  if (Array.isArray(value)) return "array";
  return Number.isInteger(value) ? "integer" : typeof value;
}

function shown(value: unknown): string {
  if (typeof value === "object" && value !== null) return TYPE_WORDS[Array.isArray(value) ? "array" : "object"];
  const text = JSON.stringify(value);
  return text.length > MAX_SHOWN_LENGTH ? `${text.slice(0, MAX_SHOWN_LENGTH)}…` : text;
}

function nearest(word: string, valid: string[]): string {
  const lower = valid.map((each) => each.toLowerCase());
  return shown(valid[lower.indexOf(closest(word.toLowerCase(), lower))]);
}

function keyPath(path: string, key: string): string {
  if (!/^[\w$-]+$/.test(key)) return `${path}[${shown(key)}]`;
  return path === "" ? key : `${path}.${key}`;
}

function subject(path: string): string {
  return path === "" ? "the configuration" : path;
}

/** One sentence on the first place where `json` departs from `root`, or nothing if it fits. */
export function findMistake(json: unknown, root: Schema): string | undefined {
  function resolve(schema: Schema): Schema {
    return schema.$ref ? root.definitions![schema.$ref.slice(schema.$ref.lastIndexOf("/") + 1)] : schema;
  }

  function check(value: unknown, unresolved: Schema, path: string): string | undefined {
    const schema = resolve(unresolved);
    const choices = schema.anyOf?.map(resolve) ?? [schema];
    const fitting = choices.filter(({ type }) => type === typeOf(value));
    if (fitting.length === 0) {
      const expected = new Set(choices.flatMap((choice) => choice.enum?.map(shown) ?? TYPE_WORDS[choice.type!]));
      return `${subject(path)} must be ${[...expected].join(" or ")}, not ${shown(value)}`;
    }
    if (fitting.length > 1) return checkVariant(value as JsonObject, fitting, path);
    if (Array.isArray(value)) return checkList(value, fitting[0], path);
    if (fitting[0].type === "object") return checkObject(value as JsonObject, fitting[0], path);
    return checkScalar(value, fitting[0], path);
  }

  function checkVariant(value: JsonObject, variants: Schema[], path: string): string | undefined {
    const tag = variants[0].required![0];
    const tags = variants.map((variant) => variant.properties![tag].enum![0]);
    if (!Object.hasOwn(value, tag)) return `${path} needs the key ${shown(tag)}`;
    return (
      check(value[tag], { type: "string", enum: tags }, keyPath(path, tag)) ??
      checkObject(value, variants[tags.indexOf(value[tag] as string)], path)
    );
  }

  function checkList(list: unknown[], { items, minItems = 0 }: Schema, path: string): string | undefined {
    if (list.length < minItems) return `${path} needs at least ${minItems === 1 ? "one item" : `${minItems} items`}`;
    for (const [index, item] of list.entries()) {
      const mistake = check(item, items!, `${path}[${index}]`);
      if (mistake) return mistake;
    }
    return undefined;
  }

  function checkObject(value: JsonObject, schema: Schema, path: string): string | undefined {
    const { properties = {}, patternProperties = {}, additionalProperties, propertyNames, required = [] } = schema;
    for (const key of Object.keys(value)) {
      const matched = Object.keys(patternProperties).find((pattern) => new RegExp(pattern).test(key));
      const known = Object.hasOwn(properties, key) ? properties[key] : matched && patternProperties[matched];
      const inner = known || additionalProperties;
      if (!inner) return `unknown key ${keyPath(path, key)}; did you mean ${nearest(key, Object.keys(properties))}?`;
      const badKey = propertyNames && check(key, propertyNames, `a key of ${path}`);
      const mistake = badKey ?? check(value[key], inner, keyPath(path, key));
      if (mistake) return mistake;
    }
    const missing = required.find((key) => !Object.hasOwn(value, key));
    return missing && `${subject(path)} needs the key ${shown(missing)}`;
  }

  return check(json, root, "");
}

function checkScalar(value: unknown, schema: Schema, path: string): string | undefined {
  if (schema.enum && !schema.enum.includes(value as string)) {
    const advice = typeof value === "string" ? nearest(value, schema.enum.map(String)) : schema.enum[0];
    return `${path} cannot be ${shown(value)}; did you mean ${advice}?`;
  }
  if (schema.minimum !== undefined && (value as number) < schema.minimum) {
    return `${path} must be at least ${schema.minimum}, not ${shown(value)}`;
  }
  if (schema.pattern && !new RegExp(schema.pattern).test(value as string)) {
    return `${path} must be ${schema.description}, not ${shown(value)}`;
  }
  return undefined;
}
