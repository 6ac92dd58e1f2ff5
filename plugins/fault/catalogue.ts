import type { FaultEffect, PluginDevice } from 'mtpsim/plugin';
import { registriesOf } from '../../src/internal.ts';
import { corrupt } from './effects/corrupt.ts';
import { delay } from './effects/delay.ts';
import { disconnect } from './effects/disconnect.ts';
import { event } from './effects/event.ts';
import { dropResponse, noZlp, wrongLength, wrongTransaction } from './effects/framing.ts';
import { hang } from './effects/hang.ts';
import { leave } from './effects/leave.ts';
import { override } from './effects/override.ts';
import { respond } from './effects/respond.ts';
import { stall } from './effects/stall.ts';
import { throttle } from './effects/throttle.ts';
import { truncate } from './effects/truncate.ts';

export const BUILT_IN_EFFECTS: readonly FaultEffect[] = [
  respond,
  delay,
  hang,
  throttle,
  disconnect,
  truncate,
  corrupt,
  event,
  dropResponse,
  wrongLength,
  wrongTransaction,
  stall,
  noZlp,
  override,
  leave,
];

/** The built-in effects, and those that plug-ins have added to this device. */
export const effectsOf = (device: PluginDevice): FaultEffect[] => [
  ...BUILT_IN_EFFECTS,
  ...registriesOf(device).faultEffects.items,
];
