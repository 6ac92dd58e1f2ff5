import { expect, test } from 'vitest';
import { PROJECT } from '../support/command.ts';
import { button, eventually, openPanel, STORE, textOf } from './support.ts';

const exact = { exact: true };
const files = { 'a.txt': 'a' };

test('builds a rule from its lists, counts its hits, and removes it', async () => {
  const { device, page, gphoto2 } = await openPanel('faults', { files });
  const rules = page.getByRole('region', { name: 'Rules in force' });
  const remove = () => gphoto2('--folder', STORE, '--delete-file', 'a.txt');
  await page.getByLabel('Operation', exact).selectOption('DeleteObject');
  await page.getByLabel('Response', exact).selectOption('AccessDenied');
  await page.getByLabel('Path', exact).fill('*.txt');
  await page.getByLabel('Times', exact).fill('');
  await button(page, 'Add rule').click();
  await textOf(rules).toMatch(/DeleteObject respond=AccessDenied path=\*\.txt\s+0 hits/);
  await remove();
  expect(device.transactions).toContainEqual(
    expect.objectContaining({ operation: 'DeleteObject', response: 'AccessDenied' }),
  );
  await textOf(rules).toContain('1 hit');

  await button(page, 'Remove rule 1').click();
  await textOf(rules).toContain('None.');
  await remove();
  expect(await device.ls()).toEqual([]);
});

test('offers each effect in a form that the device accepts, and explains a rule that it does not', async () => {
  const { device, page } = await openPanel('faults');
  await button(page, 'Add rule').waitFor();
  const effects = await page.getByLabel('Effect', exact).locator('option').allInnerTexts();
  expect(effects).toContain('no-zlp');
  for (const [index, effect] of effects.entries()) {
    await page.getByLabel('Effect', exact).selectOption(effect);
    await page.getByLabel('Rule', exact).press('Enter');
    const operation = ['override', 'leave'].includes(effect) ? '*' : 'GetObject';
    await eventually(async () => (await device.faults())[index]?.rule).toContain(`${operation} ${effect}`);
  }
  await page.getByLabel('Rule', exact).fill('GetObject respond=DeviceBussy');
  await page.keyboard.press('Enter');
  await textOf(page.getByRole('alert')).toContain('did you mean DeviceBusy?');
});

test('toggles a quirk', async () => {
  const { device, page } = await openPanel('faults', { files });
  const initiator = await device.connect();
  const description = async () => (await initiator.storageInfo(0x0001_0001)).storageDescription;
  const quirk = page.getByRole('checkbox', { name: 'empty-storage-name' });
  await quirk.click();
  await eventually(description).toBe('');
  await textOf(page.getByRole('region', { name: 'Quirks' })).toMatch(/\b1 of \d+ on/);
  await quirk.click();
  await eventually(description).toBe('Storage 1');
});

test('sends any event, with its parameters', async () => {
  const { device, page } = await openPanel('faults');
  const initiator = await device.connect();
  const form = page.getByRole('region', { name: 'Send an event' });
  await form.getByLabel('Event').fill('0xC123');
  await form.getByLabel('Parameters').fill('1, 0x20 3');
  await button(form, 'Send').click();
  expect(await initiator.nextEvent()).toMatchObject({ code: 0xc123, params: [1, 0x20, 3] });
});

test("offers a plug-in's effect and quirk", async () => {
  const { default: example } = await import(`${PROJECT}examples/effect-and-quirk.js`);
  const { device, page } = await openPanel('faults', { plugins: [example] });
  await page.getByLabel('Effect', exact).selectOption('fail-after');
  await page.getByLabel('Value', exact).fill('StoreFull');
  await button(page, 'Add rule').click();
  await eventually(async () => (await device.faults())[0]?.rule).toContain('fail-after=StoreFull');
  await page.getByRole('checkbox', { name: 'first-listing-busy' }).click();
  await textOf(page.getByRole('region', { name: 'Quirks' })).toMatch(/\b1 of \d+ on/);
});
