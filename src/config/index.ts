export { type Config, defaultConfig, type Profile, type RuleSetting } from "./config.js";
export { loadConfig } from "./load.js";
