import { expect, test } from 'vitest';
import { loadProfile, shippedProfileNames } from '../../src/profile/load-profile.ts';
import type { Profile } from '../../src/profile/profile.ts';
import { DeviceProperty } from '../../src/protocol/codes.ts';
import { start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';
import { inspected, saved } from './support.ts';

const files = { 'DCIM/a.jpg': { size: 5000 }, 'Empty/': '', 'notes.txt': 'hello' };

test.each(shippedProfileNames())('the twin of %s gives the same profile again', async (profile) => {
  const options = { route: 'usb', tree: true } as const;
  const first = await inspected({ profile, files }, options);
  const second = await inspected({ profile: first.file }, options);
  expect(second.warnings).toEqual([]);
  // The duplicate names that the iPhone lists are left out of its twin, which then has none to note.
  expect(second.xml).toBe(profile.startsWith('iphone') ? first.xml.replace(/.*path is used twice.*\n/, '') : first.xml);
});

const advertised = ({
  name,
  description,
  propertySets,
  storages,
  quirks,
  timing,
  deviceProperties,
  ...rest
}: Profile) => ({
  ...rest,
  deviceProperties: deviceProperties.filter(({ code }) => code !== DeviceProperty.DateTime),
});

test.each(['generic', 'android-phone', 'camera', 'media-player'])(
  'nothing that %s advertises is lost',
  async (name) => {
    const { file, notes } = await inspected({ profile: name }, { route: 'usb', keepPersonal: true });
    const [twin, original] = [file, name].map((each) => loadProfile({ name: each, folder: '.' }, expect.fail));
    expect(notes).toEqual([]);
    expect(advertised(twin!)).toEqual(advertised(original!));
  },
);

test('a placeholder is not taken for a storage', async () => {
  const { xml } = await inspected({ quirks: ['placeholder-storage-id'] });
  expect(xml.match(/<Storage id="\w+"/g)).toEqual(['<Storage id="0x00010001"']);
});

test('unusual descriptors and storage figures are kept', async () => {
  const usb = 'vendorId="04e8" productId="6860" release="0a12" speed="full" usbVersion="0110" deviceClass="ef 02 01"';
  const storage = 'id="0x00020003" description="" volume="V" type="RemovableRAM" filesystem="DCF" access="ReadOnly"';
  const figures = 'capacity="0xFFFFFFFFFFFFFFFF" free="12345" freeObjects="7"';
  const profile = saved(`<DeviceProfile extends="generic">
    <Usb ${usb} product="Other" interface=""/><Storages><Storage ${storage} ${figures}/></Storages></DeviceProfile>`);
  const { xml } = await inspected({ profile }, { route: 'usb', keepPersonal: true });
  expect(xml).toContain(`<Usb ${usb} product="Other" interface=""/>`);
  expect(xml).toContain(`<Storage ${storage} ${figures}/>`);
});

test('only operations that read are used, and the session is closed', async () => {
  const { device } = await inspected({ files }, { tree: true });
  const operations = device.transactions.map(({ operation }) => operation);
  expect(operations.filter((name) => !name.startsWith('Get'))).toEqual(['OpenSession', 'CloseSession']);
  expect(operations).not.toContain('GetObject');
});

test('serial numbers and personal names are replaced unless they are asked for', async () => {
  const personal = { serial: 'R58M12ABCDE', friendlyName: "Ada's phone" };
  expect((await inspected(personal)).xml).not.toMatch(/R58M12ABCDE|Ada/);
  expect((await inspected(personal, { keepPersonal: true })).xml).toMatch(/R58M12ABCDE.*Ada's phone/s);
});

test('the tree has every name and size, and leaves the free space as it was', async () => {
  const odd = 'A & "B" <C>/ {1..3} 你好\n.txt';
  const content = { ...files, [odd]: '', 'Movies/big.mp4': { size: '5GiB' }, 'a/b/c/': '' };
  const { file, device, profile } = await inspected({ stores: [{ capacity: '8GiB', files: content }] }, { tree: true });
  expect(profile.storages[0]?.content).toEqual([
    { path: odd, size: 0 },
    { path: 'DCIM/a.jpg', size: 5000 },
    { path: 'Empty' },
    { path: 'Movies/big.mp4', size: 5 * 2 ** 30 },
    { path: 'a/b/c' },
    { path: 'notes.txt', size: 5 },
  ]);

  const [original, twin] = [await device.connect(), await (await start({ profile: file })).device.connect()];
  expect(await twin.download(await twin.find('DCIM/a.jpg'))).toHaveLength(5000);
  expect((await twin.objectInfo(await twin.find(odd))).objectCompressedSize).toBe(0);
  expect((await twin.storageInfo(0x1_0001)).freeSpaceInBytes).toBe(
    (await original.storageInfo(0x1_0001)).freeSpaceInBytes,
  );
});

test("a profile's content is joined by files, and gives way to a folder", async () => {
  const { file: profile } = await inspected({ files: { 'old.txt': 'x' } }, { tree: true });
  const paths = async (options: object) =>
    (await inspected({ profile, ...options }, { tree: true })).profile.storages[0]?.content?.map(({ path }) => path);
  expect(await paths({ files: { 'new.txt': 'y' } })).toEqual(['new.txt', 'old.txt']);
  expect(await paths({ stores: [folder({ 'mine.txt': 'z' })] })).toEqual(['mine.txt']);
});

test.each([
  ['<File path="../x" size="1"/>', /it.xml:2: <File> path "..\/x" cannot be a path in a store/],
  ['<File path="x"/>', /it.xml:2: <File> lacks its size/],
  ['<Folder path=""/>', /it.xml:2: <Folder> path "" names no file/],
])('the content %s is refused with its line', async (entry, message) => {
  const xml = `<DeviceProfile extends="generic"><Storages><Storage><Content>\n${entry}</Content></Storage></Storages></DeviceProfile>`;
  await expect(start({ profile: saved(xml) })).rejects.toThrow(message);
});
