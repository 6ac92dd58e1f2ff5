import { readdirSync, readFileSync, rmSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { Operation } from '../../src/index.ts';
import { run } from '../support/command.ts';
import { button, downloadBy, eventually, openPanel, STORE, textOf } from './support.ts';

const files = { 'a b.txt': 'Hello, page' };
const GET_FILE = ['--folder', STORE, '--get-file', 'a b.txt', '--force-overwrite'];

const rows = (page: Page) => page.getByRole('listbox').getByRole('option');
const rowOf = (page: Page, operation: string) => rows(page).filter({ has: page.getByText(operation, { exact: true }) });
const operationsIn = (page: Page) => eventually(() => rows(page).locator('.operation').allInnerTexts());
const details = (page: Page) => page.getByRole('complementary');

test("lists gphoto2's transactions, filters them, and shows their fields and bytes", async () => {
  const { device, page, gphoto2 } = await openPanel('trace', { files });
  await gphoto2(...GET_FILE);
  await operationsIn(page).toEqual(device.transactions.map(({ operation }) => operation));
  await rowOf(page, 'GetObjectInfo').click();
  await textOf(page.getByRole('region', { name: 'Dataset' })).toMatch(/objectFormat\s+Text.*filename\s+a b\.txt/s);

  await page.getByLabel('Filter').fill('B.TXT -info');
  await operationsIn(page).toEqual(['GetObject']);
  await rows(page).click();
  await textOf(page.getByRole('region', { name: 'Data sent' })).toMatch(
    /0000 {2}48 65 6c 6c 6f 2c 20 70 61 67 65 +Hello, page/,
  );
  await button(page, 'Copy').click();
  await eventually(() => page.evaluate(() => navigator.clipboard.readText())).toMatch(
    /^\S+ {2}c1 {2}GetObject\(1\) {2}a b.txt {2}OK {2}11 B .*\n$/,
  );
});

test('one click makes a transaction fail the next time, and the fault stands out', async () => {
  const { page, gphoto2 } = await openPanel('trace', { files });
  await gphoto2(...GET_FILE);
  await rowOf(page, 'GetObject').click();
  await button(page, 'Fail next time').click();
  await page.getByText('Added the rule GetObject respond=DeviceBusy path="a b.txt" times=1').waitFor();
  expect((await gphoto2(...GET_FILE)).status).not.toBe(0);

  await button(page, 'Injected').click();
  await textOf(rows(page)).toMatch(/GetObject.*injected\s+DeviceBusy/s);
  await button(page, 'Make rule…').click();
  await eventually(() => page.getByLabel('Path', { exact: true }).inputValue()).toBe('a b.txt');
});

test("strict mode's findings stand out", async () => {
  const { device, page } = await openPanel('trace', { strict: true });
  const initiator = await device.connect();
  await initiator.deviceInfo();
  await initiator.transact(Operation.GetStorageIDs, [], { transactionId: 9 });
  await button(page, 'Findings').click();
  await operationsIn(page).toEqual(['GetStorageIDs']);
  await rows(page).filter({ hasText: 'finding' }).click();
  await textOf(details(page)).toMatch(/error transaction-id: .*§4\.3\.3/);
});

test('shows a transaction that hangs while it is in progress', async () => {
  const { device, page } = await openPanel('trace', { faults: ['GetStorageIDs hang'] });
  const initiator = await device.connect();
  const hanging = initiator.storageIds().catch(() => {});
  await rowOf(page, 'GetStorageIDs').click();
  await textOf(details(page)).toContain('in progress');
  await device.unplug();
  await hanging;
  await textOf(details(page)).toMatch(/Injected: GetStorageIDs hang.*no response/s);
});

test('pauses without losing anything, and clears for good', async () => {
  const { device, page } = await openPanel('trace');
  const initiator = await device.connect();
  await operationsIn(page).toEqual(['OpenSession']);
  await button(page, 'Pause').click();
  await initiator.storageIds();
  await page.getByText('1 row · paused, 1 more waiting').waitFor();
  await button(page, 'Resume').click();
  await operationsIn(page).toEqual(['OpenSession', 'GetStorageIDs']);
  await Promise.all([page.waitForResponse('**/rows'), button(page, 'Clear').click()]);
  await initiator.deviceInfo();
  await page.reload();
  await operationsIn(page).toEqual(['GetDeviceInfo']);
});

test('saves JSON Lines, and a capture that Wireshark reads', async () => {
  const { device, page, gphoto2 } = await openPanel('trace', { files: { 'a b.txt': { size: 50_000 } } });
  await gphoto2(...GET_FILE);
  const save = async (name: string) => (await downloadBy(page, () => page.getByRole('link', { name }).click())).path;
  const lines = readFileSync(await save('Save JSON Lines'), 'utf8')
    .trim()
    .split('\n');
  expect(lines.map((line) => JSON.parse(line).sequence)).toEqual(device.transactions.map(({ sequence }) => sequence));

  const fields = ['ptpip.opcode', 'ptpip.respcode', '_ws.malformed', 'frame.comment'].flatMap((field) => ['-e', field]);
  const { stdout } = await run('tshark', [
    '-n',
    '-r',
    await save('Save pcapng'),
    '-Y',
    'ptpip',
    '-T',
    'fields',
    ...fields,
  ]);
  const codes = device.transactions.flatMap(({ code, responseCode }) => [code, responseCode]);
  expect(stdout.match(/0x[\da-f]{4}/g)?.map(Number)).toEqual(codes);
  expect(stdout).not.toMatch(/malformed/i);
  expect(stdout).toContain('only 32768 of 50000 bytes were kept');
});

test("sets the trace's switches", async () => {
  const { device, page, gphoto2 } = await openPanel('trace', { files });
  const state = async () => (await device.command('trace')) as { save: string };
  for (const name of ['Verbose', 'Data', 'Save data']) await page.getByLabel(name, { exact: true }).click();
  await eventually(state).toMatchObject({ verbose: false, data: true, save: expect.any(String) });
  const { save } = await state();
  onTestFinished(() => rmSync(save, { recursive: true }));
  await page.getByText(save).waitFor();
  await gphoto2(...GET_FILE);
  expect(readdirSync(save).join()).toContain('GetObject.bin');
});

test('holds the latest 100,000 rows in a screenful, keeps to their end, and filters them', async () => {
  const { device, page } = await openPanel('trace');
  const initiator = await device.connect();
  for (let count = 0; count < 100_000; count++) await device.command('event 0xC001');
  await initiator.storageIds();
  await rowOf(page, 'GetStorageIDs').waitFor();
  await page.getByText('100,000 rows').waitFor();
  expect(await rows(page).count()).toBeLessThan(60);

  await initiator.deviceInfo();
  await page.getByLabel('Filter').fill('get');
  await page.getByText('2 of 100,000 rows').waitFor();
});
