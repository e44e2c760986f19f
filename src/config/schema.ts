import { BOOLEAN, described, listOf, mapOf, object, oneOf, reference, type Schema, STRING } from "./json-schema.js";
import { libraryDefinitions } from "./library-schema.js";

/** Within a version keys are only added, and every release reads all earlier versions. */
export const FORMAT_VERSION = 1;

const NAME = reference("name");
const GLOBS = listOf(described("a glob", { type: "string", pattern: "\\S" }));
const SETTING = reference("ruleSetting");

const DECLARED = object(
  {},
  {
    order: described("Lists of locks, each in the order in which they must be taken.", listOf(listOf(NAME, 2))),
    guards: described(
      "Data that needs a lock.",
      listOf(object({ lock: NAME, data: listOf(NAME, 1) }, { writesOnly: BOOLEAN })),
    ),
    readOnly: described("Data that must not be written while other threads can see it.", listOf(NAME)),
    singleInstances: described("Types with one instance, so that two of their locks are the same.", listOf(NAME)),
    roots: described("Functions that are entered with no lock held, whoever else calls them.", listOf(NAME)),
    targets: described("Function pointers, and the functions that each may hold.", mapOf(listOf(NAME))),
  },
);

/** The schema of lockscope.config.json. Rules are defined further down the pipeline, so their names are given. */
export function configSchema(ruleNames: readonly string[]): Schema {
  const keys = {
    $schema: STRING,
    version: described("The file's format.", { type: "integer", enum: [FORMAT_VERSION] }),
    profile: described("The rules to start from.", oneOf("default", "msvc")),
    rules: described("Levels by rule id or MSVC number.", {
      ...object({}, Object.fromEntries(ruleNames.map((name) => [name, SETTING]))),
      patternProperties: { "^c?\\d{5}$": SETTING },
    }),
    include: described("Globs, relative to the scan's root, of the only files to scan.", GLOBS),
    exclude: described("Globs of files to leave out.", GLOBS),
    lockLint: described("Define __lock_lint, as LockLint's compiler does.", BOOLEAN),
    libraries: described("Your own locks, guards and thread starters.", listOf(reference("library"))),
    declared: described("Facts about the program, as LockLint's subcommands state them.", DECLARED),
  };
  return {
    ...object({}, keys),
    definitions: {
      ruleSetting: oneOf("error", "warning", "note", "off"),
      name: described("a name such as global, file.c:static or Type::member", {
        type: "string",
        pattern: "^(?!.*->)\\S(.*\\S)?$",
      }),
      ...libraryDefinitions,
    },
  };
}
