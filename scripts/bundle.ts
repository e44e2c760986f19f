// Bundles src/ into dist/, so that a start reads a few files and not hundreds.
import { chmodSync, readFileSync, rmSync } from "node:fs";
import { build } from "esbuild";
import { hashCode } from "../src/cache/code-hashes.js";

rmSync("dist", { recursive: true, force: true });

await build({
  entryPoints: { cli: "src/cli/bin.ts", index: "src/index.ts", worker: "src/scan/front-end/worker.ts" },
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
  define: { BUILT_CODE_HASHES: JSON.stringify(hashCode(".")) },
  logLevel: "warning",
});
chmodSync("dist/cli.js", 0o755);

// The script and style sheet that every HTML report holds.
await build({
  entryPoints: ["src/report/html/page/main.ts"],
  outdir: "dist/page",
  bundle: true,
  minify: true,
  target: "es2022",
  banner: { js: `/*! Includes dagre.\n${readFileSync("node_modules/@dagrejs/dagre/LICENSE", "utf8")}*/` },
  logLevel: "warning",
});
