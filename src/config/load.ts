import { readFileSync } from "node:fs";
import { InputError } from "../ir/notice.js";
import { decodeText } from "../text/decode.js";
import { type Config, defaultConfig } from "./config.js";
import { findMistake } from "./mistakes.js";
import { configSchema, FORMAT_VERSION } from "./schema.js";

type ConfigFile = Partial<Omit<Config, "declared">> & {
  $schema?: string;
  version?: number;
  declared?: Partial<Config["declared"]>;
};

const READ_FAILURES: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
};

function readText(file: string): string {
  try {
    return decodeText(readFileSync(file));
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new InputError(`${file}: cannot read the configuration: ${READ_FAILURES[code] ?? message}`);
  }
}

function parse(file: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const offset = /at position (\d+)/.exec(message)?.[1];
    const lines = text.slice(0, Number(offset)).split("\n");
    const place = offset === undefined ? file : `${file}:${lines.length}:${lines.at(-1)!.length + 1}`;
    throw new InputError(`${place}: not valid JSON: ${message.replace(/ in JSON at .*/s, "").replace(/\s+/g, " ")}`);
  }
}

/** Reads and checks a configuration file. Throws InputError, whose message names the key at fault. */
export function loadConfig(file: string, ruleNames: readonly string[]): Config {
  const json = parse(file, readText(file)) as ConfigFile | null;
  // A later format has keys that this release would call mistakes.
  if (typeof json?.version === "number" && json.version > FORMAT_VERSION) {
    throw new InputError(`${file}: version ${json.version} needs a later lockscope; this one reads ${FORMAT_VERSION}`);
  }
  const mistake = findMistake(json, configSchema(ruleNames));
  if (mistake) throw new InputError(`${file}: ${mistake}`);

  const settings = { ...json };
  delete settings.$schema;
  delete settings.version;
  const defaults = defaultConfig();
  return { ...defaults, ...settings, declared: { ...defaults.declared, ...settings.declared } };
}
