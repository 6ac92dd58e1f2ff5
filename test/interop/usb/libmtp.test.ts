import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { PROJECT } from '../../support/command.ts';
import { attach, userFolder } from './user.ts';

const sample = (path: string) => readFileSync(`${PROJECT}stores/sample/${path}`);
const SONG = sample('Music/01 Concert A.mp3');
const PHOTO = sample('DCIM/100MTPSM/IMG_0001.JPG');
const COVER = sample('DCIM/100MTPSM/IMG_0002.JPG');
const TAGS = '-q -t Title -a Singer -A Band -w Writer -c MP3 -g Rock -n 3 -y 1999 -d 5'.split(' ');

async function reach(profile: string) {
  const root = userFolder({ 'Music/a.mp3': SONG, 'Music/b.mp3': SONG, 'DCIM/Trip/Grüße 你好.jpg': PHOTO });
  const home = userFolder({ 'new.mp3': SONG, 'cover.jpg': COVER });
  const device = await attach(['--profile', profile, '--store', root], home);
  const listing = await device.tool('mtp-files');
  const ids = Object.fromEntries(
    [...listing.matchAll(/File ID: (\d+)\n +Filename: (.*)/g)].map(([, id, name]) => [name, id]),
  );
  return { ...device, root, listing, ids };
}

describe.each([
  ['android-phone', 'Android Phone'],
  ['media-player', 'Media Player'],
])('on %s', (profile, model) => {
  test('mtp-detect, mtp-files and mtp-folders describe the device', async () => {
    const { tool, listing, ids } = await reach(profile);
    const detected = await tool('mtp-detect');
    expect(detected).toContain(`Model: ${model}\n`);
    expect(detected).toContain('ISO MPEG-1 Audio Layer 3');
    expect(Object.keys(ids).sort()).toEqual(['Grüße 你好.jpg', 'a.mp3', 'b.mp3']);
    expect(listing).toContain(`Filename: a.mp3\n   File size ${SONG.length} `);
    expect((await tool('mtp-folders')).match(/(?<=^\d+\t).*/gm)).toEqual(['DCIM', '  Trip', 'Music']);
  });

  test('mtp-getfile, mtp-newfolder, mtp-sendfile and mtp-delfile move the right bytes', async () => {
    const { tool, ids, root, home, output } = await reach(profile);
    await tool('mtp-getfile', [ids['Grüße 你好.jpg'], 'got.jpg']);
    expect(readFileSync(join(home, 'got.jpg'))).toEqual(PHOTO);
    await tool('mtp-newfolder', ['Neu é', '0', '0']);
    await tool('mtp-sendfile', ['cover.jpg', '/Neu é']);
    expect(readFileSync(join(root, 'Neu é/cover.jpg'))).toEqual(COVER);
    await tool('mtp-delfile', ['-n', ids['a.mp3']]);
    expect(readdirSync(join(root, 'Music'))).toEqual(['b.mp3']);
    expect(output.stderr).toBe('');
  });

  test('mtp-newplaylist makes a playlist that keeps its order', async () => {
    const { tool, ids } = await reach(profile);
    await tool('mtp-newplaylist', ['-i', ids['b.mp3'], '-i', ids['a.mp3'], '-n', 'Mix']);
    const playlists = await tool('mtp-playlists');
    expect(playlists).toContain('Name: Mix');
    expect(playlists.match(/(?<=^ +)\d+(?=: )/gm)).toEqual([ids['b.mp3'], ids['a.mp3']]);
  });

  test('mtp-reset resets the device, which then opens again', async () => {
    const { tool, listing } = await reach(profile);
    expect(await tool('mtp-reset', [], 'y\n')).not.toMatch(/Aborted|Failed/);
    expect(await tool('mtp-files')).toBe(listing);
  });

  test('a locked device shows no files until it is unlocked', async () => {
    const { attempt, tool, ctl, listing } = await reach(profile);
    await ctl('lock');
    const { stdout, stderr } = await attempt('mtp-files');
    expect(stderr.match(/^Error.*/gm)).toEqual(['Error 1: Get Storage information failed.']);
    expect(stdout).not.toContain('File ID');
    await ctl('unlock');
    expect(await tool('mtp-files')).toBe(listing);
  });

  test('an ejected card leaves the other storage usable', async () => {
    const [inner, card] = [userFolder({ 'inner.txt': 'a' }), userFolder({ 'card.txt': 'b' })];
    const home = userFolder({ 'cover.jpg': COVER });
    const { tool, attempt, ctl } = await attach(['--profile', profile, '--store', card, '--store', inner], home);
    const names = async () => (await tool('mtp-files')).match(/(?<=Filename: ).*/g)?.sort();
    await ctl('eject', '0x00010001');
    expect(await names()).toEqual(['inner.txt']);
    await attempt('mtp-sendfile', ['cover.jpg', '/']);
    expect(readFileSync(join(inner, 'cover.jpg'))).toEqual(COVER);
    await ctl('insert', '0x00010001');
    expect(await names()).toEqual(['card.txt', 'cover.jpg', 'inner.txt']);
  });
});

describe('media-player', () => {
  test("keeps mtp-sendtr's tags, its release date and its album", async () => {
    const { attempt, tool, root } = await reach('media-player');
    const { stdout } = await attempt('mtp-sendtr', [...TAGS, '-l', 'Record', 'new.mp3', '/Music/new.mp3']);
    expect(stdout).toMatch(/New track ID.*success!/s);
    expect(readFileSync(join(root, 'Music/new.mp3'))).toEqual(SONG);
    const track = (await tool('mtp-tracks')).split('Track ID').find((text) => text.includes('new.mp3'));
    for (const line of ['Title: Title', 'Artist: Singer', 'Genre: Rock', 'Composer: Writer', 'Album: Record'])
      expect(track).toContain(`${line}\n`);
    expect(track).toMatch(/Date: 19990101T.*Track number: 3\n.*Duration: 5000 /s);
    expect(await tool('mtp-albums')).toMatch(/Name: +Record\n +Artist: Band\n.*Tracks: 1\n/s);
  });

  test('keeps the picture from mtp-thumb, which gphoto2 reads back', async () => {
    const { tool, ids, home } = await reach('media-player');
    await tool('mtp-thumb', ['-i', ids['Grüße 你好.jpg'], 'cover.jpg']);
    await tool('gphoto2', ['--folder', '/store_00010001/DCIM/Trip', '--get-thumbnail', '1', '--filename', 'got.jpg']);
    expect(readFileSync(join(home, 'thumb_got.jpg'))).toEqual(COVER);
  });

  test('takes an album with a cover from mtp-albumart', async () => {
    const { tool, ids } = await reach('media-player');
    const made = await tool('mtp-albumart', ['-i', ids['a.mp3'], '-i', ids['b.mp3'], '-n', 'Both', 'cover.jpg']);
    expect(made).not.toContain("Couldn't");
    expect(await tool('mtp-albums')).toMatch(/Name: +Both\n.*Tracks: 2\n/s);
  });
});

describe('android-phone, whose tags are read-only,', () => {
  test("stores mtp-sendtr's track with the file's own tags, and has no albums", async () => {
    const { attempt, tool, root } = await reach('android-phone');
    const { stdout, stderr } = await attempt('mtp-sendtr', [...TAGS, '-l', 'Record', 'new.mp3', '/Music/new.mp3']);
    expect(stdout).toContain('New track ID');
    expect(stderr).toContain('player does not support this abstract type');
    expect(readFileSync(join(root, 'Music/new.mp3'))).toEqual(SONG);
    expect((await tool('mtp-tracks')).match(/Title: Concert A\n/g)).toHaveLength(3);
  });

  test('offers mtp-thumb no property for its picture', async () => {
    const { attempt, ids } = await reach('android-phone');
    const { stderr } = await attempt('mtp-thumb', ['-i', ids['a.mp3'], 'cover.jpg']);
    expect(stderr).toContain("doesn't support RepresentativeSampleData");
  });
});
