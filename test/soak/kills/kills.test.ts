/** The device is killed at random moments, while initiators, the host and a second device change its files and state. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { connect, DeviceProperty, type Initiator, LinkError } from '../../../src/index.ts';
import { contents, FIRST, SECOND } from '../../store/support.ts';
import { serve } from '../../support/command.ts';
import { filesIn, folder } from '../../support/folders.ts';
import { LONG, report, sized } from '../support.ts';
import * as workloads from './workloads.ts';

const KILLS = sized(4, 200);

const EXPECTED_WARNING = /CloseSession dropped the open edit of "kept"|3" is unavailable until its folder is back/;
const expectNoOtherWarnings = (stderr: string) =>
  expect(stderr.split('\n').filter((line) => line.includes('warning') && !EXPECTED_WARNING.test(line))).toEqual([]);

async function stop(device: Awaited<ReturnType<typeof serve>>) {
  device.child.kill('SIGTERM');
  const { status, stderr } = await device.ended;
  expect(status).toBe(0);
  expectNoOtherWarnings(stderr);
}

/** Also checks that the host holds just what is listed, with no part file. Returns the first storage's content. */
async function listed(initiator: Initiator, root: string) {
  const shown = [await contents(initiator, FIRST), await contents(initiator, SECOND)];
  const names = shown.map((files) => Object.keys(files).sort());
  expect(['1', '2'].map((top) => readdirSync(join(root, top)).sort())).toEqual(names);
  expect(names.flat().filter((name) => !(`1/${name}` in workloads.FILES))).toEqual(
    names.flat().filter((name) => /^(uploaded|log\.1|name-[1-9]\d*)$/.test(name)),
  );
  return shown[0]!;
}

test(`${KILLS} kills lose nothing that was confirmed, and leave nothing half done`, LONG, async () => {
  const [root, state, scratch] = [folder(workloads.FILES), folder(), folder()];
  const args = [...['1', '2', '3'].flatMap((top) => ['--store', join(root, top)]), '--state', state];
  const start = () => serve(args, { env: { TMPDIR: scratch } });
  const work = [
    workloads.uploads(),
    workloads.edits(),
    workloads.failedWrites(),
    workloads.hostChanges(root),
    workloads.annotations(),
    workloads.movesBetweenStorages(root),
    workloads.missingRoot(root),
  ];
  const survivorsWork = workloads.sharedEntry();
  let [device, survivor] = await Promise.all([start(), start()]);
  const survivorsStep = await survivorsWork.prepare(await connect(survivor.ready.ptpip));

  async function verify() {
    const initiator = await connect(device.ready.ptpip);
    const files = await listed(initiator, root);
    for (const each of [...work, survivorsWork]) await each.verify(initiator, files);
    return initiator;
  }

  let parts = 0;
  const moments = fc.sample(fc.noBias(fc.tuple(fc.nat(work.length - 1), fc.nat(3), fc.nat(30))), KILLS);
  for (const [round, [worker, progress, delay]] of moments.entries()) {
    await verify();
    const steps: (() => Promise<unknown>)[] = [];
    for (const each of work) steps.push(await each.prepare(await connect(device.ready.ptpip)));
    // Every workload runs once in the first round, however slow the machine is.
    if (round === 0) await Promise.all([...steps, survivorsStep].map((step) => step()));
    // The moment is counted from some progress, so that on a slow machine not every kill meets the first step.
    const running = steps.map(async (step, at) => {
      for (let done = 0; at === worker && done < progress; done++) await step();
    });
    const outcomes = Promise.allSettled(
      steps.map(async (step, at) => {
        await running[at];
        for (;;) await step();
      }),
    );
    let isKilled = false;
    const surviving = Promise.allSettled([
      (async () => {
        while (!isKilled) await survivorsStep();
      })(),
    ]);
    await running[worker];
    await sleep(delay);
    // One kill in four falls in the stop, when the state is written whole.
    if (round % 4 === 3 && device.child.kill('SIGTERM')) await sleep(delay % 8);
    device.child.kill('SIGKILL');
    expectNoOtherWarnings((await device.ended).stderr);
    isKilled = true;
    for (const outcome of await outcomes)
      if (outcome.status === 'rejected' && !(outcome.reason instanceof LinkError)) throw outcome.reason;
    expect(await surviving).toEqual([{ status: 'fulfilled' }]);
    parts += Object.keys(filesIn(root)).filter((path) => path.endsWith('.part')).length;
    if (round === KILLS - 1) await stop(survivor);
    device = await start();
  }
  await (await verify()).setDeviceProperty(DeviceProperty.DeviceFriendlyName, 'last');
  await stop(device);
  expect([readdirSync(state), readdirSync(scratch)]).toEqual([['state.json'], []]);

  const cut = work.flatMap(({ tracked }) => tracked).map(({ name, interrupted }) => `${name} ${interrupted}`);
  const { changes, movesLeftBoth } = workloads.counts;
  report(
    `${KILLS} kills in ${changes} changes; cut short: ${cut.join(', ')}; ${parts} part files cleared; ${movesLeftBoth} moves left both copies`,
  );
});
