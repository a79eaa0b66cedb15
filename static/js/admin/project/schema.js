// Reading a JSON Schema as pydantic writes it.

import { isTable } from "./values.js";

/** A schema without its references. A union's members, null apart, are its `variants`. */
export function resolve(schema, definitions) {
  const { $ref, allOf, anyOf, oneOf, ...own } = isTable(schema) ? schema : {};
  const members = (anyOf ?? oneOf ?? allOf ?? []).filter((member) => member.type !== "null");
  if ($ref) members.push(definitions[$ref.split("/").pop()]);
  const variants = members.map((member) => resolve(member, definitions));
  if (variants.length > 1) return { ...own, variants };
  return { ...variants[0], ...own, ...("const" in own && { enum: [own.const] }) };
}

function typeOf(value) {
  if (Array.isArray(value)) return "array";
  return Number.isInteger(value) ? "integer" : typeof value;
}

const isCompoundType = (type) => type === "object" || type === "array";

export const isCompound = (schema) => isCompoundType(schema.type);

/** The index of the variant that a value is of. */
export function variantOf(variants, value) {
  const typed = ({ type }) => type === typeOf(value) || type === typeof value;
  const tagged = ([key, property]) => !("const" in property) || property.const === value[key];
  const fits = (each) =>
    typed(each) &&
    (each.enum?.includes(value) ?? Object.entries(each.properties ?? {}).every(tagged));
  return Math.max(variants.findIndex(fits), 0);
}

/** A value of another shape than the schema's is shown as what it is, so that it can be mended. */
export function fitted(schema, value) {
  if (value === undefined || schema.variants) return schema;
  const type = typeOf(value);
  const differs = type !== schema.type && (isCompoundType(type) || isCompound(schema));
  return differs || !schema.type
    ? { type, enum: schema.enum, description: schema.description }
    : schema;
}

/** What a new value starts as: its default without nulls, which TOML lacks, or an empty one. */
export function blank(schema) {
  const given = schema.default ?? schema.enum?.[0];
  if (given !== undefined) return JSON.parse(JSON.stringify(given, (_, each) => each ?? undefined));
  if (schema.variants) return blank(schema.variants[0]);
  const constants = Object.entries(schema.properties ?? {}).filter(([, each]) => "const" in each);
  const object = Object.fromEntries(constants.map(([key, each]) => [key, each.const]));
  return { object, array: [], boolean: false, integer: 0, number: 0 }[schema.type] ?? "";
}

/** What was typed, as a number if it should be one and is. The server names any other fault. */
export function parsed(text, { type }) {
  const number = text.trim().replace(/^(-?\d+),(\d+)$/, "$1.$2");
  const numeric = /^(-?\d{1,15}(\.\d+)?(e-?\d{1,2})?|0x[\da-f]{1,12})$/i.test(number);
  return numeric && (type === "integer" || type === "number") ? Number(number) : text;
}
