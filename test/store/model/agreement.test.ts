/** Random operations, host changes, hazards and restarts, after which the device, the model and the host must agree. */
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { costly } from '../../fuzz/support.ts';
import { folder } from '../../support/folders.ts';
import { session } from '../support.ts';
import { expectAgreement } from './agreement.ts';
import { HAZARDS } from './hazards.ts';
import { CAPACITY, modelOfHost } from './model.ts';
import { PLAIN_MOVES } from './plain-moves.ts';
import { resolve, stepOf, type World } from './steps.ts';

const host = vi.hoisted(() => ({ hasWatches: true }));

vi.mock('node:fs', async (importOriginal) => {
  const fs = await importOriginal<typeof import('node:fs')>();
  const watch = (...args: Parameters<typeof fs.watch>) => {
    if (host.hasWatches) return fs.watch(...args);
    throw Object.assign(new Error('no watches left'), { code: 'ENOSPC' });
  };
  return { ...fs, watch };
});

const MOVES = { ...PLAIN_MOVES, ...HAZARDS };
const KINDS = Object.keys(MOVES) as (keyof typeof MOVES)[];
const step = stepOf([...KINDS, 'file', 'folder', 'move', 'title', 'references']);
const bursts = fc.array(fc.array(step, { minLength: 1, maxLength: 8 }), { minLength: 8, maxLength: 12 });

const EXPECTED_WARNING = /^CloseSession dropped the open edit|is unavailable until its folder is back|^cannot watch/;

test.each(['watched', 'unwatched'])('the device, a model and the host agree in %s folders', async (kind) => {
  host.hasWatches = kind === 'watched';
  const property = fc.asyncProperty(bursts, async (bursts) => {
    const root = folder({ '1/a/b': '', '1/c': '', '2/d': '' });
    const stores = ['1', '2'].map((top) => ({ root: join(root, top), capacity: CAPACITY }));
    const options = { stores, state: folder() };
    let running = await session(options);
    async function stop() {
      await running.device.stop();
      expect(running.warnings.filter((text) => !EXPECTED_WARNING.test(text))).toEqual([]);
    }
    async function restart(meanwhile?: () => void) {
      await stop();
      meanwhile?.();
      running = await session(options);
      world.initiator = running.initiator;
    }
    const world: World = { model: modelOfHost(root), root, initiator: running.initiator, text: '', restart };
    const observe = () => world.initiator.handles({ parent: 0 });

    for (const burst of bursts) {
      for (const each of burst) {
        if (each.isObserved) await observe();
        await MOVES[each.kind](resolve(each, world));
        if (each.isObserved) await observe();
      }
      await expectAgreement(world.model, world.initiator, root);
    }
    await restart();
    await expectAgreement(world.model, world.initiator, root);
    await stop();
  });
  await fc.assert(property, { ...costly(25), endOnFailure: true });
});
