// Usage: node open.mjs CHROMIUM REPORT.html...
// Fails on a console error, a request for another file, an empty chart, or a chart that shows no line when pointed at.
// Leaves a screenshot beside each report.
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const [executablePath, ...files] = process.argv.slice(2);

/** @type {(canvas: HTMLCanvasElement) => number} The share of pixels in the middle that have been drawn on. */
function inked(canvas) {
  const [left, width, height] = [canvas.width * 0.15, canvas.width * 0.8, canvas.height * 0.85];
  const pixels = canvas.getContext("2d")?.getImageData(left, 0, width, height).data ?? [];
  let count = 0;
  // A chart's grid is lighter than any data, and does not count.
  for (let at = 0; at < pixels.length; at += 4) count += Number(pixels[at + 3] > 128 && Math.min(pixels[at], pixels[at + 2]) < 200);
  return count / (pixels.length / 4);
}

/** @type {(page: import("playwright-core").Page, canvas: import("playwright-core").Locator) => Promise<boolean>} */
async function showsLine(page, canvas) {
  await canvas.scrollIntoViewIfNeeded();
  const box = await canvas.boundingBox();
  for (let step = 1; box && step < 40; step++) {
    await page.mouse.move(box.x + (box.width * step) / 40, box.y + (box.height * step) / 40);
    if (/line \d+/.test((await page.locator("#pointer").textContent()) ?? "")) return true;
  }
  return false;
}

const browser = await chromium.launch({ executablePath });
/** @type {string[]} */
const faults = [];
for (const file of files) {
  const [page, address] = [await browser.newPage({ viewport: { width: 1100, height: 900 } }), pathToFileURL(file).href];
  page.on("console", (message) => message.type() === "error" && faults.push(`${file}: ${message.text()}`));
  page.on("pageerror", (error) => faults.push(`${file}: ${error.message}`));
  page.on("request", (request) => request.url() !== address && faults.push(`${file}: asks for ${request.url()}`));
  await page.goto(address);
  await page.screenshot({ path: `${file}.png`, fullPage: true });
  const figures = await page.locator("figure").all();
  if (!figures.length) faults.push(`${file}: no pictures`);
  for (const figure of figures) {
    const [chart, canvas] = [await figure.getAttribute("data-chart"), figure.locator("canvas")];
    if (!((await canvas.evaluate(inked)) > 0.002)) faults.push(`${file}: chart ${chart} is empty`);
    else if (chart !== "stock" && !(await showsLine(page, canvas))) faults.push(`${file}: chart ${chart} shows no line`);
  }
  console.log(`${file}: ${figures.length} pictures`);
}
await browser.close();
faults.forEach((fault) => console.error(fault));
process.exitCode = faults.length ? 1 : 0;
