import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import type { DeviceOptions } from '../../src/index.ts';
import { inspected, saved } from '../inspect/support.ts';
import { PROJECT } from '../support/command.ts';
import { start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';

const SAMPLE = `${PROJECT}stores/sample`;

async function contentOf(options: DeviceOptions) {
  const { profile } = await inspected({ stores: [SAMPLE], ...options }, { tree: true });
  return profile.storages.map(({ content = [] }) => content);
}
const pathsOf = async (options: DeviceOptions) => (await contentOf(options)).flat().map(({ path }) => path);

const withStorages = (...entries: string[]) =>
  saved(`<DeviceProfile extends="generic"><Storages>
    ${entries.map((entry) => `<Storage><Sample>${entry}</Sample></Storage>`).join('')}</Storages></DeviceProfile>`);

test("a profile's sample replaces the packaged one, and gives way to any content of the user's", async () => {
  const profile = withStorages('<File path="a" size="1"/>', '<File path="b" size="1"/>');
  expect(await pathsOf({ profile })).toEqual(['a', 'b']);
  expect(await pathsOf({ profile, stores: undefined })).toEqual([]);
  expect(await pathsOf({ profile, stores: undefined, files: { mine: '' } })).toEqual(['mine']);
  expect(await pathsOf({ profile, stores: [folder({ mine: '' })] })).toEqual(['mine']);
});

test.each([
  ['jpeg', 'DCIM/100MTPSM/IMG_0001.JPG'],
  ['mp3', 'Music/01 Concert A.mp3'],
  ['MP4', 'Movies/Bars.mp4'],
])('media="%s" is the packaged file', async (media, path) => {
  const profile = withStorages(`<File path="a" media="${media}"/>`);
  const size = readFileSync(`${SAMPLE}/${path}`).length;
  expect(await contentOf({ profile })).toEqual([[{ path: 'a', size }]]);
});

test('media that is not packaged is refused', async () => {
  const profile = withStorages('<File path="a" media="../x"/>');
  await expect(start({ profile })).rejects.toThrow(/it.xml:2: <File> media .* use one of jpeg, mp3, mp4/);
});

test.each(['canon-powershot', 'gopro-hero', 'iphone', 'nikon-1', 'nikon-coolpix', 'olympus-om-d', 'ricoh-theta'])(
  '%s holds only pictures and films, with DCF names',
  async (profile) => {
    const paths = await pathsOf({ profile });
    expect(paths).toHaveLength(2);
    for (const path of paths) expect(path).toMatch(/^DCIM\/\d{3}\w{5}\/\w{4}\d{4}\.(JPG|MP4)$/);
  },
);
