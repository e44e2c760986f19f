// Bundles src/ into dist/, so that a start reads a few files and not hundreds.
import { chmodSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { hashCode } from "../src/cache/code-hashes.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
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
