/** The device is killed at random moments, while initiators upload, edit, rename, move and set properties. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { connect, DeviceProperty, type Initiator, LinkError, ObjectProperty, Operation } from '../../src/index.ts';
import { beginEdit, contents, FIRST, idOf, move, rename, SECOND } from '../store/support.ts';
import { serve } from '../support/command.ts';
import { filesIn, folder } from '../support/folders.ts';
import { LONG, report, sized } from './support.ts';

const KILLS = sized(4, 200);

/** Each version differs from every other all the way through, so that a mixture shows. */
const version = (number: number) => `${number}`.padStart(10, '.').repeat(30_000);

/** A value that one initiator keeps changing. After a kill it is the last that was confirmed, or the one under way. */
class Tracked<Value> {
  allowed: Value[];
  interrupted = 0;

  constructor(value: Value) {
    this.allowed = [value];
  }

  get value() {
    return this.allowed[0]!;
  }

  async change(value: Value, action: () => Promise<unknown>) {
    this.allowed = [this.value, value];
    await action();
    this.allowed = [value];
  }

  settle(found: Value) {
    expect(this.allowed.includes(found), `found ${String(found).slice(0, 40)}`).toBe(true);
    this.interrupted += this.allowed.length - 1;
    this.allowed = [found];
  }
}

test(`${KILLS} kills lose nothing that was confirmed, and leave nothing half done`, LONG, async () => {
  const root = folder({
    '1/edited': version(0),
    '1/name-0': version(0),
    '1/song.mp3': '',
    '1/moved': version(0),
    '2/': '',
  });
  const [state, scratch] = [folder(), folder()];
  const args = ['--store', join(root, '1'), '--store', join(root, '2'), '--state', state];
  const tracked = {
    upload: new Tracked<string | undefined>(undefined),
    edit: new Tracked(version(0)),
    name: new Tracked('name-0'),
    title: new Tracked('song.mp3'),
    friendlyName: new Tracked(''),
  };
  let [count, parts, copies] = [0, 0, 0];

  const WORK: ((initiator: Initiator) => Promise<() => Promise<unknown>>)[] = [
    async (initiator) => {
      let handle = tracked.upload.value ? await initiator.find('uploaded', FIRST) : 0;
      return async () => {
        if (handle) await tracked.upload.change(undefined, () => initiator.delete(handle));
        const text = version(++count);
        await tracked.upload.change(text, async () => {
          handle = await initiator.upload('uploaded', text, { storageId: FIRST });
        });
      };
    },
    async (initiator) => {
      const handle = await initiator.find('edited', FIRST);
      return async () => {
        const text = version(++count);
        await tracked.edit.change(text, async () => {
          await beginEdit(initiator, handle, text);
          await initiator.request(Operation.EndEditObject, [handle]);
        });
      };
    },
    async (initiator) => {
      const [renamed, song] = [
        await initiator.find(tracked.name.value, FIRST),
        await initiator.find('song.mp3', FIRST),
      ];
      return async () => {
        const name = `name-${++count}`;
        await tracked.name.change(name, () => rename(initiator, renamed, name));
        await tracked.title.change(name, () => initiator.setObjectProperty(song, ObjectProperty.Name, name));
        await tracked.friendlyName.change(name, () =>
          initiator.setDeviceProperty(DeviceProperty.DeviceFriendlyName, name),
        );
      };
    },
    async (initiator) => {
      const handle = await initiator.find('moved');
      return async () =>
        move(initiator, handle, (await initiator.objectInfo(handle)).storageId === FIRST ? SECOND : FIRST);
    },
  ];

  let renamedId: unknown;
  async function verify(initiator: Initiator) {
    const [first, second] = [await contents(initiator, FIRST), await contents(initiator, SECOND)];
    expect([filesIn(join(root, '1')), filesIn(join(root, '2'))].map(Object.keys)).toEqual(
      [first, second].map((each) => Object.keys(each).sort()),
    );
    const name = Object.keys(first).find((each) => each.startsWith('name-'))!;
    tracked.name.settle(name);
    tracked.upload.settle(first.uploaded);
    tracked.edit.settle(first.edited!);
    tracked.title.settle(
      String(await initiator.objectProperty(await initiator.find('song.mp3', FIRST), ObjectProperty.Name)),
    );
    tracked.friendlyName.settle(String(await initiator.deviceProperty(DeviceProperty.DeviceFriendlyName)));
    const id = await idOf(initiator, await initiator.find(name, FIRST));
    renamedId ??= id;
    expect(id).toBe(renamedId);

    // A move between storages is a copy and then a deletion, so a kill may leave both.
    const moved = [first.moved, second.moved].filter((text) => text !== undefined);
    expect([first[name], moved[0], moved.at(-1)].map((text) => text === version(0))).toEqual([true, true, true]);
    expect(Object.keys({ ...first, ...second, uploaded: '' }).sort()).toEqual([
      'edited',
      'moved',
      name,
      'song.mp3',
      'uploaded',
    ]);
    if (moved.length === 2) await initiator.delete(await initiator.find('moved', SECOND));
    copies += moved.length - 1;
  }

  const moments = fc.sample(fc.noBias(fc.tuple(fc.nat(WORK.length - 1), fc.nat(3), fc.nat(30))), KILLS);
  for (let round = 0; ; round++) {
    const device = await serve(args, { env: { TMPDIR: scratch } });
    const initiators = await Promise.all(WORK.map(() => connect(device.ready.ptpip)));
    if (round === 0) await initiators[0]!.setDeviceProperty(DeviceProperty.DeviceFriendlyName, '');
    await verify(initiators[0]!);
    if (round === KILLS) {
      await initiators[0]!.setDeviceProperty(DeviceProperty.DeviceFriendlyName, 'last');
      device.child.kill('SIGTERM');
      expect(await device.ended).toMatchObject({ status: 0, stderr: expect.not.stringContaining('warning') });
      break;
    }
    const steps = await Promise.all(WORK.map((prepare, at) => prepare(initiators[at]!)));
    // The moment is counted from some progress, so that on a slow machine not every kill meets the first step.
    const [worker, progress, delay] = moments[round]!;
    const running = steps.map(async (step, at) => {
      for (let done = 0; at === worker && done < progress; done++) await step();
    });
    const outcomes = Promise.allSettled(
      steps.map(async (step, at) => {
        await running[at];
        for (;;) await step();
      }),
    );
    await running[worker];
    await sleep(delay);
    // One kill in four falls in the stop, when the state is written whole.
    if (round % 4 === 3 && device.child.kill('SIGTERM')) await sleep(delay % 8);
    device.child.kill('SIGKILL');
    expect((await device.ended).stderr).not.toContain('warning');
    for (const outcome of await outcomes) expect(outcome).toMatchObject({ reason: expect.any(LinkError) });
    parts += Object.keys(filesIn(root)).filter((path) => path.endsWith('.part')).length;
  }
  expect([readdirSync(state), readdirSync(scratch)]).toEqual([['state.json'], []]);
  const cut = Object.entries(tracked).map(([name, { interrupted }]) => `${name} ${interrupted}`);
  report(
    `${KILLS} kills in ${count} changes; cut short: ${cut.join(', ')}; ${parts} part files cleared; ${copies} moves left both copies`,
  );
});

test("the next run clears away a killed run's scratch folder, but not a living one's or another container's", async () => {
  const foreign = 'mtpsim-scratch-00000000-4194304-abcdef';
  const temporary = folder({ [`${foreign}/1`]: 'theirs' });
  async function uploading(text: string) {
    const device = await serve(['--ephemeral'], { env: { TMPDIR: temporary } });
    await (await connect(device.ready.ptpip)).upload('a', text);
    return device;
  }
  const [killed] = await Promise.all([uploading('killed'), uploading('living')]);
  killed.child.kill('SIGKILL');
  await killed.ended;
  expect(Object.values(filesIn(temporary)).sort()).toEqual(['killed', 'living', 'theirs']);
  await uploading('next');
  expect(Object.values(filesIn(temporary)).sort()).toEqual(['living', 'next', 'theirs']);
});
