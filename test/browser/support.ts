import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium, type Locator, type Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import type { Device, DeviceOptions } from '../../src/index.ts';
import { PROJECT, run } from '../support/command.ts';
import { start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';

/** It only ends a test that hangs. */
const PATIENCE = 60_000;

/** So that Chromium itself contacts nobody. */
const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

export const SAMPLE = { root: `${PROJECT}stores/sample`, mode: 'ephemeral' } as const;
export const STORE = '/store_00010001';

function findChromium(): string {
  const found = (process.env.PATH ?? '')
    .split(delimiter)
    .map((each) => join(each, 'chromium'))
    .find(existsSync);
  if (!found) throw new Error('chromium is not on PATH; .ci/run lists the packages that the tests need');
  return found;
}

let browser: Browser;
beforeAll(async () => {
  browser = await chromium.launch({ executablePath: findChromium(), args: QUIET });
});
afterAll(() => browser?.close());

export const eventually = <Value>(read: () => Value) => expect.poll(read, { timeout: PATIENCE, interval: 25 });
export const textOf = (locator: Locator) => eventually(() => locator.innerText());
export const button = (within: Page | Locator, name: string) => within.getByRole('button', { name, exact: true });

/** The test fails if the page throws, breaks its security policy, or asks any other host for anything. */
export async function visit(address: string) {
  const context = await browser.newContext({
    viewport: { width: 1200, height: 700 },
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  const page = await context.newPage();
  const offences: string[] = [];
  page.setDefaultTimeout(PATIENCE);
  page.on('pageerror', ({ message }) => offences.push(message));
  page.on(
    'console',
    (message) => /Content.Security.Policy|Trusted/i.test(message.text()) && offences.push(message.text()),
  );
  page.on(
    'request',
    (request) => request.url().startsWith(`${new URL(address).origin}/`) || offences.push(request.url()),
  );
  onTestFinished(async () => {
    await context.close();
    expect(offences).toEqual([]);
  });
  await page.goto(address);
  return page;
}

export function gphoto2For({ ptpip }: Pick<Device, 'ptpip'>, home = folder()) {
  const camera = ['--camera', 'PTP/IP Camera', '--port', `ptpip:${ptpip!.host}:${ptpip!.port}:${ptpip!.port}`];
  const env = { PATH: process.env.PATH, HOME: home, LC_ALL: 'C.UTF-8' };
  return (...args: string[]) => run('gphoto2', [...camera, ...args], { cwd: home, env });
}

/** A device with one of the page's panels open, and gphoto2 pointed at it. */
export async function openPanel(panel: string, options: DeviceOptions = {}) {
  const { device } = await start({ ui: true, transport: 'ptpip', ...options });
  const home = folder();
  return { device, home, gphoto2: gphoto2For(device, home), page: await visit(`${device.ui}#${panel}`) };
}

export async function downloadBy(page: Page, action: () => Promise<unknown>) {
  const [download] = await Promise.all([page.waitForEvent('download'), action()]);
  return { name: download.suggestedFilename(), path: await download.path() };
}
