/** Redraws icon.png from the window's icon: node scripts/run-ts.mjs packaging/draw-icon.ts */
import { readFileSync } from 'node:fs';
import { launchBrowser } from '../test/support/app';

const SIZE = 1024;

const browser = await launchBrowser();
const page = await browser.newPage({ viewport: { width: SIZE, height: SIZE } });
await page.setContent(`<body style="margin: 0">${readFileSync('src-renderer/icon.svg', 'utf8')}`);
await page.screenshot({ path: 'packaging/icon.png', omitBackground: true });
await browser.close();
