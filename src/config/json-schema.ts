/** The part of JSON Schema that the configuration needs, and that `findMistake` checks. */
export interface Schema {
  description?: string;
  $ref?: string;
  type?: "object" | "array" | "string" | "integer" | "boolean" | "null";
  enum?: (string | number)[];
  minimum?: number;
  pattern?: string;
  items?: Schema;
  minItems?: number;
  properties?: Record<string, Schema>;
  patternProperties?: Record<string, Schema>;
  additionalProperties?: Schema | false;
  propertyNames?: Schema;
  required?: string[];
  /** The choices differ in type or, if all are objects, in the value of their first required key. */
  anyOf?: Schema[];
  definitions?: Record<string, Schema>;
}

export const BOOLEAN: Schema = { type: "boolean" };
export const INTEGER: Schema = { type: "integer" };
export const STRING: Schema = { type: "string" };

export function oneOf(...values: string[]): Schema {
  return { type: "string", enum: values };
}

export function either(...choices: Schema[]): Schema {
  return { anyOf: choices };
}

export function listOf(items: Schema, minItems?: number): Schema {
  return { type: "array", items, ...(minItems && { minItems }) };
}

export function mapOf(values: Schema): Schema {
  return { type: "object", additionalProperties: values };
}

export function object(required: Record<string, Schema>, optional: Record<string, Schema> = {}): Schema {
  const keys = Object.keys(required);
  return {
    type: "object",
    properties: { ...required, ...optional },
    ...(keys.length > 0 && { required: keys }),
    additionalProperties: false,
  };
}

export function reference(definition: string): Schema {
  return { $ref: `#/definitions/${definition}` };
}

export function described(description: string, schema: Schema): Schema {
  return { description, ...schema };
}
