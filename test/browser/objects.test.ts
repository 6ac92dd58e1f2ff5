import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Locator, Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { Event, ObjectProperty } from '../../src/index.ts';
import { filesIn, folder } from '../support/folders.ts';
import { button, downloadBy, eventually, openPanel, SAMPLE, STORE, textOf } from './support.ts';

const item = (page: Page, name: string) => page.getByRole('treeitem', { name, exact: true });

/** Without the first store's own row. */
const namesIn = (page: Page) =>
  eventually(() => page.getByRole('treeitem').evaluateAll((rows) => rows.slice(1).map((row) => row.ariaLabel)));

const dropOn = (target: Locator, name: string, text: string) =>
  target.evaluate(
    (element, [name, text]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text!], name!));
      element.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
    },
    [name, text],
  );

async function press(page: Page, ...keys: string[]) {
  for (const key of keys) await page.keyboard.press(key);
}

test('walks the tree by keyboard, to a photo with its thumbnail and properties', async () => {
  const { page } = await openPanel('browser', { stores: [SAMPLE] });
  await item(page, 'DCIM').waitFor();
  await page.getByRole('tree').focus();
  await press(page, 'ArrowDown', 'ArrowDown', 'ArrowRight');
  await item(page, '100MTPSM').waitFor();
  await press(page, 'ArrowRight', 'ArrowRight');
  await item(page, 'IMG_0001.JPG').waitFor();
  await press(page, 'ArrowDown');
  await eventually(() => page.getByAltText('Thumbnail').evaluate((image: HTMLImageElement) => image.naturalWidth)).toBe(
    160,
  );
  await item(page, 'IMG_0002.JPG').locator('img').waitFor();
  expect(await page.getByLabel('Width', { exact: true }).inputValue()).toBe('640');

  const { name, path } = await downloadBy(page, () => press(page, 'Enter'));
  expect(name).toBe('IMG_0001.JPG');
  expect(readFileSync(path).equals(readFileSync(`${SAMPLE.root}/DCIM/100MTPSM/IMG_0001.JPG`))).toBe(true);
  await press(page, 'ArrowLeft', 'ArrowLeft');
  await item(page, 'IMG_0001.JPG').waitFor({ state: 'detached' });
});

test('adds, edits and removes a property, with an event each time', async () => {
  const { device, page } = await openPanel('browser', { files: { 'song.mp3': '' } });
  const initiator = await device.connect();
  await item(page, 'song.mp3').click();
  const handle = await initiator.find('song.mp3');
  const expectArtist = async (value: string) => {
    expect((await initiator.nextEvent(Event.ObjectPropChanged)).params).toEqual([handle, ObjectProperty.Artist]);
    expect(await initiator.objectProperty(handle, ObjectProperty.Artist)).toBe(value);
  };
  await page.getByLabel('Add a property').selectOption('Artist');
  for (const value of ['Ann', 'Bob']) {
    await page.getByRole('textbox', { name: 'Artist', exact: true }).fill(value);
    await press(page, 'Enter');
    await expectArtist(value);
  }
  await button(page, 'Remove Artist').click();
  await expectArtist('');
});

test('uploads by dropping and by choosing, and asks before it replaces', async () => {
  const { device, page, gphoto2, home } = await openPanel('browser', { files: { 'dir/': '' } });
  const initiator = await device.connect();
  await dropOn(item(page, 'dir'), 'dropped.txt', 'first');
  const { params } = await initiator.nextEvent(Event.ObjectAdded);
  await namesIn(page).toEqual(['dir', 'dropped.txt']);
  await dropOn(item(page, 'dropped.txt'), 'dropped.txt', 'second');
  await button(page.getByRole('dialog'), 'Replace').click();
  expect((await initiator.nextEvent(Event.ObjectInfoChanged)).params).toEqual(params);

  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button(page, 'Upload…').click()]);
  await chooser.setFiles(join(folder({ 'chosen.txt': 'third' }), 'chosen.txt'));
  await namesIn(page).toEqual(['dir', 'chosen.txt', 'dropped.txt']);
  await gphoto2('--folder', `${STORE}/dir`, '--get-all-files');
  expect(filesIn(home)).toMatchObject({ 'chosen.txt': 'third', 'dropped.txt': 'second' });
});

test('renames, makes a folder, and deletes from an ephemeral store without asking', async () => {
  const { device, page } = await openPanel('browser', { files: { 'a.txt': 'a', 'b.txt': 'b' } });
  const initiator = await device.connect();
  const handle = await initiator.find('a.txt');
  await item(page, 'a.txt').click();
  await press(page, 'F2', 'b', 'Enter');
  await textOf(page.getByRole('alert')).toContain('b.txt');
  await press(page, 'F2', 'z', 'Enter');
  expect((await initiator.nextEvent(Event.ObjectInfoChanged)).params).toEqual([handle]);
  await namesIn(page).toEqual(['b.txt', 'z.txt']);

  await press(page, 'Delete');
  expect((await initiator.nextEvent(Event.ObjectRemoved)).params).toEqual([handle]);
  await namesIn(page).toEqual(['b.txt']);
  await button(page, 'New folder').click();
  await press(page, 'x', 'Enter');
  await namesIn(page).toEqual(['x', 'b.txt']);
});

test('asks before it deletes from a write-through store', async () => {
  const root = folder({ 'a.txt': 'a', 'b.txt': 'b' });
  const { page } = await openPanel('browser', { stores: [root] });
  await item(page, 'a.txt').click();
  await press(page, 'Delete');
  await textOf(page.getByRole('dialog')).toContain(root);
  // Enter alone must not do it.
  await press(page, 'Enter', 'ArrowDown', 'Delete');
  await button(page.getByRole('dialog'), 'Delete').click();
  await namesIn(page).toEqual(['a.txt']);
  expect(filesIn(root)).toEqual({ 'a.txt': 'a' });
});

test('shows what gphoto2 and the host change', async () => {
  const root = folder({ 'old.txt': 'old', 'host.txt': 'host' });
  const { page, gphoto2 } = await openPanel('browser', { stores: [root] });
  await namesIn(page).toEqual(['host.txt', 'old.txt']);
  await gphoto2('--folder', STORE, '--upload-file', join(folder({ 'new.txt': 'new' }), 'new.txt'));
  await gphoto2('--folder', STORE, '--delete-file', 'old.txt');
  await namesIn(page).toEqual(['host.txt', 'new.txt']);
  rmSync(join(root, 'host.txt'));
  writeFileSync(join(root, 'new.txt'), 'x'.repeat(123));
  await namesIn(page).toEqual(['new.txt']);
  await textOf(item(page, 'new.txt')).toContain('123 B');
});

test('shows services with their objects, and sets their properties', async () => {
  const { device, page } = await openPanel('browser', { profile: 'windows7-phone' });
  const initiator = await device.connect();
  await item(page, 'Contacts').dblclick();
  await device.command('add Contacts:Ann.vcf');
  expect(await item(page, 'Ann.vcf').getAttribute('aria-level')).toBe('3');

  await item(page, 'Status').click();
  await page.getByLabel('NetworkName').fill('Elsewhere');
  await press(page, 'Enter');
  await initiator.nextEvent(Event.ServicePropChanged);
  expect(await device.command('service Status NetworkName')).toMatchObject([{ value: 'Elsewhere' }]);
  await page.getByLabel('Present', { exact: true }).click();
  await textOf(item(page, 'Status')).toContain('absent');
});

test('shows a name as text, in every panel', async () => {
  const name = '<img src=x onerror=alert(1)>\u202etxt.html';
  const shown = '<img src=x onerror=alert(1)>\\u202etxt.html';
  const { device, page } = await openPanel('browser', { files: { [name]: '' } });
  const initiator = await device.connect();
  await initiator.download(await initiator.find(name));
  await item(page, shown).click();
  await page.getByRole('heading', { name: shown }).waitFor();
  await press(page, '3');
  await page.getByRole('option').last().filter({ hasText: shown }).click();
  await button(page, 'Fail next time').click();
  await press(page, '4');
  await textOf(page.getByRole('region', { name: 'Rules in force' })).toContain(shown);
  await expect(initiator.download(await initiator.find(name))).rejects.toThrow('DeviceBusy');
});

test('holds 100,000 objects in a screenful of rows, and misses none while they are being deleted', async () => {
  const { device, page } = await openPanel('browser', { generate: 'many/{1..100000}.txt 1' });
  const doomed = ['1', '10', '100'];
  await page.route('**/command', async (route) => {
    if (route.request().postDataJSON().params.offset > 0)
      for (const name of doomed.splice(0)) await device.command(`rm many/${name}.txt`);
    await route.continue();
  });
  await item(page, 'many').dblclick();
  await textOf(item(page, 'many')).toContain('99,997 items');
  await press(page, 'End');
  await item(page, '100000.txt').waitFor();
  expect(await page.getByRole('treeitem').count()).toBeLessThan(60);
  await page.getByLabel('Filter files').fill('54321');
  await namesIn(page).toEqual(['many', '54321.txt']);
});
