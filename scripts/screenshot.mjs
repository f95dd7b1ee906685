// Makes the README's picture from the report that `npm start` has written: its top, and its layout beside that.
import { fileURLToPath } from "node:url";
import { launchChromium } from "../test/support/browser.mjs";

const browser = await launchChromium();
const page = await browser.newPage({ viewport: { width: 1060, height: 800 } });
await page.goto(new URL("../out/report.html", import.meta.url).href);
await page.locator("#show-added").check();
const top = await page.screenshot({ fullPage: true, clip: { x: 0, y: 0, width: 1060, height: 915 } });
const layout = await page.locator("section:has(#layout)").screenshot();
const pictures = [top, layout].map((png) => `<img src="data:image/png;base64,${png.toString("base64")}">`);
const sheet = await browser.newPage({ viewport: { width: 2120, height: 915 }, deviceScaleFactor: 0.75 });
await sheet.setContent(`<body style="margin: 0; display: flex; align-items: center">${pictures.join("")}`);
await sheet.screenshot({ path: fileURLToPath(new URL("../docs/report.png", import.meta.url)) });
await browser.close();
