import { existsSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { chromium, type Browser, type BrowserContextOptions } from "playwright-core";
import type { ScanResult } from "../../src/ir/finding.js";
import { createReport, renderHtml } from "../../src/report/index.js";
import { VERSION } from "../../src/scan/version.js";
import { makeFolder } from "../support/project.js";

export function launchChromium(): Promise<Browser> {
  const folders = process.env.PATH!.split(path.delimiter);
  const executablePath = ["chromium", "chromium-browser", "google-chrome"]
    .flatMap((name) => folders.map((folder) => path.join(folder, name)))
    .find(existsSync);
  if (!executablePath) throw new Error("Chromium is not on the PATH.");
  return chromium.launch({ executablePath });
}

/** Opens a result's page offline. `faults` gathers errors, dialogs, and requests for anything but the page. */
export async function openReport(browser: Browser, result: ScanResult, options: BrowserContextOptions = {}) {
  const html = await renderHtml(createReport(result), { version: VERSION });
  const url = pathToFileURL(`${makeFolder({ "report.html": html })}/report.html`).href;
  const page = await browser.newPage({ offline: true, ...options });
  const faults: string[] = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => faults.push(message.text()));
  page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
  page.on("request", (request) => request.url().startsWith(url) || faults.push(request.url()));
  await page.goto(url);
  return { page, faults };
}
