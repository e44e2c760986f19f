import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Report } from "../report.js";
import { pageDataOf } from "./page-data.js";

/** One page with its script, style and data inside. Its policy lets it run that script alone, and load nothing. */
export function htmlDocument(report: Report, version: string): string {
  const script = builtAsset("main.js");
  const style = builtAsset("main.css");
  // With no "<" in it, nothing in the data can end its element.
  const data = JSON.stringify(pageDataOf(report, version)).replaceAll("<", "\\u003c");
  const policy = `default-src 'none'; script-src ${hashSource(script)}; style-src ${hashSource(style)}; img-src data:`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>lockscope report</title>
<link rel="icon" href="data:,">
<style>${style}</style>
</head>
<body>
<noscript>This report needs JavaScript.</noscript>
<script type="application/json" id="data">${data}</script>
<script>${script}</script>
</body>
</html>
`;
}

/** The build bundles ./page, which runs in the browser; package.json maps "#page" to the result. */
function builtAsset(name: string): string {
  return readFileSync(createRequire(import.meta.url).resolve(`#page/${name}`), "utf8");
}

function hashSource(content: string): string {
  return `'sha256-${createHash("sha256").update(content).digest("base64")}'`;
}
