// Records what real generators write for test/compdb/recorded/project, as if it were checked out in /recorded.
// Needs cmake, ninja, meson, bear, gcc and clang-19.
import { execSync } from "node:child_process";
import { cpSync, readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import glob from "fast-glob";
import { makeFolder, writeFiles } from "../test/support/project.js";

const RECORDED = fileURLToPath(new URL("../test/compdb/recorded", import.meta.url));
const CMAKE = "cmake -S . -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON";
const CLANG = "-DCMAKE_C_COMPILER=clang-19 -DCMAKE_CXX_COMPILER=clang++-19";
const IN_BUILD = "mkdir build && cd build &&";

const GENERATORS = {
  "cmake-make": CMAKE,
  "cmake-ninja-multi-config": `${CMAKE} -G "Ninja Multi-Config"`,
  "cmake-unity": `${CMAKE} -G Ninja -DCMAKE_UNITY_BUILD=ON`,
  "cmake-pch-clang": `${CMAKE} -G Ninja -DPRECOMPILE=ON ${CLANG}`,
  meson: "meson setup build",
  "meson-unity": "meson setup build --unity on",
  bear: `${IN_BUILD} CC=gcc bear -- sh ../compile.sh`,
  "clang-mj": `${IN_BUILD} CC=clang-19 FRAGMENTS=1 sh ../compile.sh && cat *.c*.json >compile_commands.json`,
};

for (const [name, command] of Object.entries(GENERATORS)) {
  const checkout = makeFolder();
  cpSync(path.join(RECORDED, "project"), checkout, { recursive: true });
  execSync(command, { cwd: checkout, stdio: ["ignore", "ignore", "inherit"] });
  const build = path.join(checkout, "build");
  const kept = glob.sync(["compile_commands.json", "**/*{unity,cmake_pch}*.{c,cpp,cxx,h,hxx}"], { cwd: build });
  const relocated = (file: string) => readFileSync(path.join(build, file), "utf8").replaceAll(checkout, "/recorded");
  rmSync(path.join(RECORDED, name), { recursive: true, force: true });
  writeFiles(path.join(RECORDED, name), Object.fromEntries(kept.map((file) => [file, relocated(file)])));
}
