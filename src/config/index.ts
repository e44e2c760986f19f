export { type Config, defaultConfig, type Profile, type RuleSetting } from "./config.js";
