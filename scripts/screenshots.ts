// Writes docs/images from the sample's HTML report. Run `npm run bundle` first.
import { fileURLToPath } from "node:url";
import { scan } from "../src/index.js";
import { launchChromium, openReport } from "../test/browser/chromium.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const browser = await launchChromium();
const result = await scan({ path: "samples", root: "samples", lockMap: true });
const { page } = await openReport(browser, result, { viewport: { width: 1400, height: 820 }, deviceScaleFactor: 1.5 });
await page.getByRole("button", { name: "lock-leak" }).click();
await page.getByRole("heading", { name: "submit_job" }).waitFor();
await page.screenshot({ path: "docs/images/report.png" });
await page.getByRole("link", { name: "Lock map" }).click();
await page.locator(".graph").screenshot({ path: "docs/images/lock-map.png" });
await browser.close();
