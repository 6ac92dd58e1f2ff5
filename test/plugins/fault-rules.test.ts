import { describe, expect, test } from 'vitest';
import { type DeviceOptions, InputError, Operation } from '../../src/index.ts';
import { answer, refusal } from '../conformance/support.ts';
import { mtpsim } from '../support/command.ts';
import { open, start } from '../support/devices.ts';

/** An `x` for each of a run of requests that failed. */
async function pattern(faults: string[], length: number, options: DeviceOptions = {}) {
  const { device, initiator } = await open({ faults, ...options });
  let text = '';
  while (text.length < length) text += (await answer(initiator, Operation.GetStorageIDs)) === 'OK' ? '.' : 'x';
  return { text, hits: (await device.faults()).map(({ hits }) => hits) };
}

const BUSY = 'GetStorageIDs respond=DeviceBusy';

describe('a rule', () => {
  test.each([
    ['', 'xxxx'],
    ['times=1', 'x...'],
    ['times=3', 'xxx.'],
    ['skip=0', 'xxxx'],
    ['skip=3', '...x'],
    ['skip=4', '....'],
    ['skip=1 times=2', '.xx.'],
    ['chance=0', '....'],
    ['chance=1', 'xxxx'],
    ['chance=100% times=1', 'x...'],
  ])('with "%s" fails %s, and counts them', async (selectors, text) => {
    expect(await pattern([`${BUSY} ${selectors}`], 4)).toEqual({ text, hits: [text.replaceAll('.', '').length] });
  });

  test('with a chance fails about that share, the same ones for the same seed', async () => {
    const run = (seed: number, chance = '0.25') => pattern([`${BUSY} chance=${chance}`], 400, { seed });
    const first = await run(7);
    expect(first.hits[0]).toBeGreaterThan(70);
    expect(first.hits[0]).toBeLessThan(130);
    expect(await run(7, '25%')).toEqual(first);
    expect((await run(8)).text).not.toBe(first.text);
  });

  test.each(['get_storage_ids RESPOND=device_busy', '0x1004 respond=0x2019', '1004 Times=1 respond=2019'])(
    'may be spelt %s',
    async (rule) => {
      const { initiator } = await open({ faults: [rule] });
      expect(await answer(initiator, Operation.GetStorageIDs)).toBe('DeviceBusy');
    },
  );

  test('for * or for a code meets an operation that the device does not have', async () => {
    const { initiator } = await open({ faults: ['0x9999 respond=OK', '* respond=0xA001 skip=1'] });
    expect([await answer(initiator, 0x9999), await answer(initiator, 0x9998)]).toEqual(['OK', '0xA001']);
  });

  test.each([1, 2, 3, 4, 5])('with param%i looks at that parameter alone, and a missing one is 0', async (position) => {
    const faults = [`0x9999 respond=OK param${position}=0xFFFFFFFF`, `0x9999 respond=DeviceBusy param${position}=0`];
    const { initiator } = await open({ faults });
    const params = (value: number, others: number) => [1, 2, 3, 4, 5].map((at) => (at === position ? value : others));
    expect(await answer(initiator, 0x9999, params(0xffff_ffff, 1))).toBe('OK');
    expect(await answer(initiator, 0x9999, params(0xffff_fffe, 0xffff_ffff))).toBe('OperationNotSupported');
    expect(await answer(initiator, 0x9999)).toBe('DeviceBusy');
  });

  test('takes the name of a property for a parameter', async () => {
    const { initiator } = await open({ faults: ['GetDevicePropValue respond=AccessDenied param1=BatteryLevel'] });
    expect(await answer(initiator, Operation.GetDevicePropValue, [0x5001])).toBe('AccessDenied');
    expect(await answer(initiator, Operation.GetDevicePropValue, [0xd402])).toBe('OK');
  });

  const PATHS = ['a.jpg', 'DCIM', 'DCIM/.b.jpg', 'DCIM/x/c.jpg', 'DCIMx', "It's (1) [a]{b,c}!+.mp3", 'ü-1.txt'];
  test.each([
    ['DCIM/**', ['DCIM', 'DCIM/.b.jpg', 'DCIM/x/c.jpg']],
    ['DCIM/*', ['DCIM/.b.jpg']],
    ['/DCIM/', ['DCIM']],
    ['dcim', []],
    ['*.jpg', ['a.jpg']],
    ['**/?.jpg', ['a.jpg', 'DCIM/x/c.jpg']],
    ['DCIM\\x\\c.jpg', ['DCIM/x/c.jpg']],
    [`"It's (1) [a]{b,c}!+.*"`, [PATHS[5]]],
    ['ü-?.txt', ['ü-1.txt']],
    ['!a.jpg', []],
  ])('with path=%s meets %j', async (glob, expected) => {
    const files = Object.fromEntries(PATHS.filter((path) => path !== 'DCIM').map((path) => [path, '']));
    const { device, initiator } = await open({ files });
    const handles = await Promise.all(PATHS.map((path) => initiator.find(path)));
    await device.fault(`* respond=DeviceBusy path=${glob}`);
    const answers = await Promise.all(handles.map((handle) => answer(initiator, Operation.GetObjectInfo, [handle])));
    expect(PATHS.filter((_, index) => answers[index] !== 'OK')).toEqual(expected);
    expect(await answer(initiator, Operation.GetStorageIDs)).toBe('OK');
  });

  test.each(['SendObjectInfo', 'SendObject'])('for %s knows the path of the object to be', async (operation) => {
    const { initiator } = await open({
      files: { 'in/': '' },
      faults: [`${operation} respond=StoreFull path=in/*.mp3`],
    });
    const parentObject = await initiator.find('in');
    expect(await refusal(initiator.upload('a.mp3', 'x', { parentObject }))).toBe('StoreFull');
    expect(await refusal(initiator.upload('empty.mp3', '', { parentObject }))).toBe('StoreFull');
    expect(await refusal(initiator.upload('a.txt', 'x', { parentObject }))).toBe('OK');
    expect(await refusal(initiator.upload('a.mp3', 'x'))).toBe('OK');
  });

  test('is not used up by a transfer too short to reach its offset', async () => {
    const { initiator } = await open({ files: { a: '12', b: '1234' }, faults: ['GetObject truncate at=3 times=1'] });
    const texts = [];
    for (const name of 'abb') texts.push(String(await initiator.download(await initiator.find(name))));
    expect(texts).toEqual(['12', '123', '1234']);
  });

  test('with times=1 fires once among initiators that ask at the same moment', async () => {
    const { device } = await start({ faults: [`${BUSY} at=1 times=1`] });
    const initiators = await Promise.all([device.connect(), device.connect(), device.connect()]);
    const answers = await Promise.all(initiators.map((initiator) => answer(initiator, Operation.GetStorageIDs)));
    expect(answers.sort()).toEqual(['DeviceBusy', 'OK', 'OK']);
  });

  test.each(['stall', 'no-zlp'])('for %s leaves a transport that is not USB alone', async (effect) => {
    expect(await pattern([`* ${effect}`], 1)).toEqual({ text: '.', hits: [0] });
  });
});

describe('several rules', () => {
  test('take turns where the first answers', async () => {
    expect(await pattern([`${BUSY} times=1`, `${BUSY} skip=1 times=1`], 4)).toEqual({ text: 'x.x.', hits: [1, 1] });
  });

  test('add up otherwise, and each is marked', async () => {
    const faults = ['GetObject truncate at=3', 'GetObject corrupt at=1', 'GetObject delay=0'];
    const { device, initiator } = await open({ files: { a: Buffer.alloc(5) }, faults });
    expect((await initiator.download(await initiator.find('a'))).toString('hex')).toBe('00ff00');
    expect((await device.wait('GetObject')).injected.toSorted()).toEqual(faults.toSorted());
  });

  test('are cleared one by one or by reset, and no ID is given twice', async () => {
    const { device } = await start({ faults: [BUSY, '* hang path="a b"'] });
    expect(await device.clear(1)).toEqual([{ id: 1, hits: 0, rule: BUSY }]);
    await expect(device.clear(1)).rejects.toThrow('there is no fault rule 1');
    expect(await device.faults()).toEqual([{ id: 2, hits: 0, rule: '* hang path="a b"' }]);
    await device.reset();
    await device.fault(BUSY);
    expect(await device.faults()).toEqual([{ id: 3, hits: 0, rule: BUSY }]);
  });
});

test('a rule that never fired is reported at the stop, unless it was cleared', async () => {
  const faults = [BUSY, 'GetThumb hang', 'GetStorageIDs hang', 'GetObject hang'];
  const { device, initiator, warnings } = await open({ faults });
  await answer(initiator, Operation.GetStorageIDs);
  await device.clear(4);
  await device.stop();
  expect(warnings).toEqual([
    'the fault rule "GetThumb hang" never fired',
    'the fault rule "GetStorageIDs hang" never fired',
  ]);
});

test.each([
  ['', 'names an operation and an effect'],
  ['GetObjekt hang', 'did you mean GetObject?'],
  ['GetObject', 'has no effect'],
  ['GetObject hnag', 'did you mean hang?'],
  ['GetObject hang truncate', 'has two effects'],
  ['GetObject hang=1', 'write hang [at=OFFSET]'],
  ['GetObject respond', 'write respond=RESPONSE'],
  ['GetObject respond=DeviceBussy', 'did you mean DeviceBusy?'],
  ['GetObject respond=0x10000', 'unknown response'],
  ['GetObject respond=OK params=1,2,3,4,5,6', 'up to 5 params'],
  ['GetObject respond=OK params=1,,2', 'is not a whole number'],
  ['GetObject event=StoreFull params=1,2,3,4', 'up to 3 params'],
  ['GetObject drop-response at=1', 'write drop-response'],
  ['GetObject hang size=..', 'is not a size or a range'],
  ['GetObject hang size=1..2..3', 'is not a size or a range'],
  ['GetObject hang size=2KiB..1KiB', 'is an empty range'],
  ['GetObject hang size=big', 'is not a size'],
  ['GetObject leave=empty', 'works only with SendObject or *'],
  ['SendObject leave=half', 'partial'],
  ['* override=Filename', 'needs a name, a colon and a value'],
  ['* override=Filenme:a', 'did you mean filename?'],
  ['* override=0xD999:1', 'nor a property that this device has'],
  ['* override=ParentObject:-1', 'out of range'],
  ['GetObject hang at=-1', 'is not a size'],
  ['GetObject hang times=0', 'out of range'],
  ['GetObject hang times=1 times=2', 'needs one value for times'],
  ['GetObject hang skip=-1', 'out of range'],
  ['GetObject hang chance=1.01', 'is not a chance'],
  ['GetObject hang param1=0x100000000', 'out of range'],
  ['GetObject hang param6=1', 'unknown word "param6"'],
  ['GetObject hang path="a', 'never closes it'],
  ['GetObject delay=soon', 'is not a time'],
  ['GetObject throttle=0/s', 'use hang'],
  ['GetObject throttle=2Mbps', 'is not a size'],
  ['GetObject wrong-length=+', 'is not a size'],
  ['\u001b[2J hang', '\\u001b[2J'],
])('the rule %j is refused with "%s", and changes nothing', async (rule, message) => {
  const { device } = await start();
  await expect(device.fault(rule)).rejects.toThrow(InputError);
  await expect(device.fault(rule)).rejects.toThrow(message);
  expect(await device.faults()).toEqual([]);
});

test('a bad --fault is bad usage, and the good ones are not then said never to have fired', async () => {
  const { status, stderr } = await mtpsim(['--port', '0', '--fault', BUSY, '--fault', 'GetObject respond=Bussy']);
  expect(status).toBe(2);
  expect(stderr.trim().split('\n')).toEqual([expect.stringContaining('"Bussy"')]);
});
