import { c, c11 } from "./c.js";
import type { Library } from "./library.js";
import { linux } from "./linux/index.js";
import { posix } from "./posix.js";
import { std } from "./std.js";
import { win32, windowsMacros } from "./win32.js";

/** Where two active libraries model one name, the later wins. */
export const builtinLibraries: Library[] = [c, c11, posix, std, win32, windowsMacros, linux];
