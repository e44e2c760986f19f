import { abseil } from "./abseil.js";
import { boost, boostThread3 } from "./boost.js";
import { c, c11 } from "./c.js";
import { clr } from "./clr.js";
import { freertos } from "./freertos.js";
import { glib } from "./glib.js";
import type { Library } from "./library.js";
import { libuv } from "./libuv.js";
import { linux } from "./linux/index.js";
import { mfc } from "./mfc.js";
import { openmp } from "./openmp.js";
import { posix } from "./posix.js";
import { qt } from "./qt.js";
import { solaris } from "./solaris.js";
import { std } from "./std.js";
import { tbb } from "./tbb.js";
import { wdk } from "./wdk.js";
import { win32, windowsMacros } from "./win32.js";
import { wx } from "./wx.js";
import { zephyr } from "./zephyr.js";

/** Where two active libraries model one name, the later wins. */
export const builtinLibraries: Library[] = [
  ...[c, c11, posix, std, openmp],
  ...[abseil, boost, boostThread3, glib, libuv, qt, tbb, wx],
  ...[win32, windowsMacros, mfc, clr, wdk],
  ...[freertos, zephyr, solaris, linux],
];
