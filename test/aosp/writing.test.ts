/** Each test names the function of Android's source that it follows. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ALL, Event, Operation as Op, ObjectProperty as Prop, ROOT } from '../../src/index.ts';
import { everything, FIRST, MISSING, str } from '../conformance/support.ts';
import { bytes } from '../support/devices.ts';
import { folder } from '../support/folders.ts';
import { phone, sendInfo, upload } from './support.ts';

const [OK, GENERAL_ERROR] = [0x2001, 0x2002];
const FOLDER = { objectFormat: 0x3001 };

describe('MtpServer::doSendObjectInfo', () => {
  test('takes only FFFFFFFF for the root, and answers with 0 for it', async () => {
    const { initiator, at } = await phone();
    expect((await sendInfo(initiator, 'new', {}, [FIRST, 0])).code).toBe(0x2009);
    expect((await sendInfo(initiator, 'new', {}, [FIRST, await at('a.txt')])).code).toBe(0x201a);
    expect((await sendInfo(initiator, 'new', {}, [FIRST])).code).toBe(0x201d);
    expect((await sendInfo(initiator, 'new')).params).toEqual([FIRST, 0, expect.any(Number)]);
  });

  test.each([
    ['a.txt', GENERAL_ERROR],
    ['', 0x201d],
    ['..', 0x201d],
    ['a/b', 0x201d],
  ])('refuses the name "%s"', async (name, response) => {
    expect((await sendInfo((await phone()).initiator, name)).code).toBe(response);
  });

  test('ignores the format, the protection and a date that it cannot read', async () => {
    const { initiator, at } = await phone();
    expect(await upload(initiator, 'song.mp3', 'x', { protectionStatus: 1, dateModified: 'yesterday' })).toEqual([
      OK,
      OK,
    ]);
    const handle = await at('song.mp3');
    expect(await initiator.objectInfo(handle)).toMatchObject({ objectFormat: 0x3009, protectionStatus: 0 });
    await initiator.delete(handle);
  });

  test('keeps a date that it can read, and trims a name on a card', async () => {
    const { initiator, at } = await phone({ stores: [{ removable: true }] });
    await upload(initiator, ' a.txt ', 'x', { dateModified: '20200102T030405' });
    expect((await initiator.objectInfo(await at('a.txt'))).dateModified).toBe('20200102T030405');
  });

  test('makes an empty file only if SendObject follows', async () => {
    const root = folder();
    const { initiator } = await phone({ stores: [root] });
    expect((await sendInfo(initiator, 'never')).code).toBe(OK);
    expect(await upload(initiator, 'empty', '')).toEqual([OK, OK]);
    expect(readdirSync(root)).toEqual(['empty']);
  });

  test('makes a folder at once, and doSendObject then ignores its data', async () => {
    const { initiator } = await phone({ stores: [{}] });
    expect(await upload(initiator, 'New', 'data', FOLDER)).toEqual([OK, OK]);
    expect(await everything(initiator)).toEqual(['New']);
  });
});

describe('MtpServer::doSendObject', () => {
  test.each([
    ['data that ends early', undefined],
    ['an injected fault', 'SendObject respond=GeneralError times=1'],
  ])('leaves nothing and allows no second try after %s', async (_name, fault) => {
    const { initiator, code } = await phone({ stores: [{}], faults: fault ? [fault] : [] });
    await sendInfo(initiator, 'a', { objectCompressedSize: 4 });
    expect(await code(Op.SendObject, [], Buffer.from(fault ? 'four' : 'two'))).toBe(GENERAL_ERROR);
    expect(await code(Op.SendObject, [], Buffer.from('four'))).toBe(0x2015);
    expect(await everything(initiator)).toEqual([]);
  });

  test("is followed by MtpStorageManager.handleChangedObject's event", async () => {
    const { initiator, at } = await phone();
    await upload(initiator, 'new', 'x');
    expect(await initiator.nextEvent()).toMatchObject({ code: Event.ObjectInfoChanged, params: [await at('new')] });
  });
});

describe("MediaProvider's rules for names", () => {
  const UNSTORABLE = ['a:b', 'why?', 'a*', '"a"', '<a>', 'a|b', 'a\\b', 'a\tb', 'é'.repeat(128)];

  test.each(UNSTORABLE)('%s passes SendObjectInfo, and fails as a file, a folder and a new name', async (name) => {
    const { initiator, code, at } = await phone({ files: { 'a.txt': '' } });
    expect(await upload(initiator, name, 'x')).toEqual([OK, GENERAL_ERROR]);
    expect((await sendInfo(initiator, name, FOLDER)).code).toBe(GENERAL_ERROR);
    expect(await code(Op.SetObjectPropValue, [await at('a.txt'), Prop.ObjectFileName], bytes(str(name)))).toBe(
      GENERAL_ERROR,
    );
    expect(await everything(initiator)).toEqual(['a.txt']);
  });

  test('a name of 255 bytes is stored', async () => {
    expect(await upload((await phone()).initiator, `${'é'.repeat(127)}x`, 'x')).toEqual([OK, OK]);
  });

  test('a folder cannot be made beside one in other letter case, but an object can change its own', async () => {
    const { initiator, at } = await phone();
    expect((await sendInfo(initiator, 'MUSIC', FOLDER)).code).toBe(GENERAL_ERROR);
    await initiator.setObjectProperty(await at('a.txt'), Prop.ObjectFileName, 'A.txt');
    expect(await everything(initiator)).toContain('A.txt');
  });
});

describe('renaming, moving and deleting', () => {
  test('beginRenameObject and beginMoveObject refuse a taken name, even their own', async () => {
    const { code, at } = await phone({ files: { a: '', b: '', 'Sub/a': '' } });
    const rename = async (name: string) =>
      code(Op.SetObjectPropValue, [await at('a'), Prop.ObjectFileName], bytes(str(name)));
    expect([await rename('b'), await rename('a')]).toEqual([GENERAL_ERROR, GENERAL_ERROR]);
    expect(await code(Op.MoveObject, [await at('a'), FIRST, await at('Sub')])).toBe(GENERAL_ERROR);
  });

  test('doMoveObject and doCopyObject take only 0 for the root', async () => {
    const { code, at, text } = await phone();
    const file = await at('Music/Old/b.txt');
    for (const operation of [Op.MoveObject, Op.CopyObject])
      expect(await code(operation, [file, FIRST, ROOT])).toBe(0x2009);
    expect(await code(Op.MoveObject, [file, FIRST, 0])).toBe(OK);
    expect(await code(Op.CopyObject, [file, FIRST, await at('Music')])).toBe(OK);
    expect([await text('b.txt'), await text('Music/b.txt')]).toEqual(['b', 'b']);
  });

  test.each([Prop.Name, Prop.DateModified, Prop.DateCreated])(
    'setObjectProperty does not support %i',
    async (property) => {
      const { code, at } = await phone();
      expect(await code(Op.SetObjectPropValue, [await at('a.txt'), property], bytes(str('20200102T030405')))).toBe(
        0xa80a,
      );
    },
  );

  test('doDeleteObject has no wildcard', async () => {
    const { initiator, code, at } = await phone();
    expect(await code(Op.DeleteObject, [ALL, 0])).toBe(0x2009);
    expect(await code(Op.DeleteObject, [await at('Music')])).toBe(OK);
    expect(await everything(initiator)).toEqual(['a.txt']);
  });
});

test('doSendPartialObject, doTruncateObject and doEndEditObject have only General_Error', async () => {
  const { code, at } = await phone();
  const file = await at('a.txt');
  expect(await code(Op.BeginEditObject, [MISSING])).toBe(0x2009);
  expect(await code(Op.BeginEditObject, [file])).toBe(OK);
  expect(await code(Op.SendPartialObject, [file, 6, 0, 1], Buffer.from('x'))).toBe(GENERAL_ERROR);
  expect(await code(Op.TruncateObject, [MISSING, 0, 0])).toBe(GENERAL_ERROR);
  expect(await code(Op.EndEditObject, [MISSING])).toBe(GENERAL_ERROR);
});

test('an upload that outlasts `reset` and then fails gives its space back', async () => {
  const { device, initiator, code } = await phone();
  const before = await initiator.storageInfo(FIRST);
  await device.fault('SendObject hang at=2');
  await sendInfo(initiator, 'short', { objectCompressedSize: 9 });
  const response = code(Op.SendObject, [], Buffer.from('12345'));
  await expect.poll(() => device.faults()).toMatchObject([{ hits: 1 }]);
  await device.reset();
  expect(await response).toBe(GENERAL_ERROR);
  expect(await initiator.storageInfo(FIRST)).toEqual(before);
});

describe.each([
  ['an ephemeral store, as on the phone', true],
  ['a write-through store, which must lose nothing', false],
])('on %s', (_name, ephemeral) => {
  const ORIGINAL = { 'a.txt': 'precious', 'b.txt': 'new', 'Sub/a.txt': 'short' };

  async function onHostFolder() {
    const root = folder(ORIGINAL);
    const opened = await phone({ stores: [root], ephemeral });
    /** What a new connection finds. The host folder must be as it was, in either mode. */
    async function finalText() {
      const again = await opened.device.connect();
      expect(readdirSync(root).sort()).toEqual(['Sub', 'a.txt', 'b.txt']);
      expect(readFileSync(join(root, 'a.txt'), 'utf8')).toBe('precious');
      const name = (await everything(again)).includes('A.TXT') ? 'A.TXT' : 'a.txt';
      return String(await again.download(await again.find(name)));
    }
    return { ...opened, finalText };
  }

  test("doSendObject's open() truncates a file of the same name in other letter case", async () => {
    const { initiator, finalText } = await onHostFolder();
    expect(await upload(initiator, 'A.TXT', 'new')).toEqual([OK, ephemeral ? OK : GENERAL_ERROR]);
    expect(await everything(initiator)).not.toContain('A.TXT');
    expect(await finalText()).toBe(ephemeral ? 'new' : 'precious');
  });

  test("renameFile's rename() replaces such a file", async () => {
    const { code, at, finalText } = await onHostFolder();
    const response = await code(Op.SetObjectPropValue, [await at('b.txt'), Prop.ObjectFileName], bytes(str('A.TXT')));
    expect([response, await finalText()]).toEqual(ephemeral ? [OK, 'new'] : [GENERAL_ERROR, 'precious']);
  });

  test('doCopyObject writes over a file of the same name, and gives the handle FFFF', async () => {
    const { initiator, at, finalText } = await onHostFolder();
    const { code, params } = await initiator.transact(Op.CopyObject, [await at('Sub/a.txt'), FIRST, 0]);
    expect([code, params, await finalText()]).toEqual(
      ephemeral ? [OK, [0xffff], 'shortous'] : [0x200f, [], 'precious'],
    );
  });

  test("handleRequest's ResetDevice cuts an edit short, and does not complete it", async () => {
    const { code, at, finalText } = await onHostFolder();
    const file = await at('a.txt');
    await code(Op.BeginEditObject, [file]);
    await code(Op.TruncateObject, [file, 3, 0]);
    expect(await code(Op.ResetDevice)).toBe(OK);
    expect(await finalText()).toBe(ephemeral ? 'pre' : 'precious');
  });

  test('an edit that is open at `reset` does not reach the file later', async () => {
    const { device, code, at, finalText } = await onHostFolder();
    const file = await at('a.txt');
    await code(Op.BeginEditObject, [file]);
    await code(Op.TruncateObject, [file, 3, 0]);
    await device.reset();
    await device.unplug();
    await device.plug();
    expect(await finalText()).toBe('precious');
  });

  test('an upload that is pending at `reset` leaves no entry', async () => {
    const { device, initiator } = await onHostFolder();
    await sendInfo(initiator, 'left', { objectCompressedSize: 9 });
    await device.reset();
    expect(await everything(initiator)).not.toContain('left');
  });

  test("MtpServer::run keeps an edit's writes when the cable is pulled", async () => {
    const { device, code, at, finalText } = await onHostFolder();
    const file = await at('a.txt');
    await code(Op.BeginEditObject, [file]);
    await code(Op.TruncateObject, [file, 0, 0]);
    await code(Op.SendPartialObject, [file, 0, 0, 4], Buffer.from('half'));
    await device.unplug();
    await device.plug();
    expect(await finalText()).toBe(ephemeral ? 'half' : 'precious');
  });

  test('handleRequest leaves the entry of an upload that got no SendObject, and its name is then taken', async () => {
    const { initiator } = await onHostFolder();
    const { params } = await sendInfo(initiator, 'left', { objectCompressedSize: 9 });
    const leftover = await initiator.transact(Op.GetObject, [params[2]!]);
    expect([leftover.code, leftover.data.length]).toEqual([ephemeral ? OK : 0x2009, 0]);
    expect((await sendInfo(initiator, 'left')).code).toBe(ephemeral ? GENERAL_ERROR : OK);
  });
});
