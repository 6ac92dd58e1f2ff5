/** How many jobs may run at once. */
import { availableParallelism } from 'node:os';
import { InputError } from '../../common/errors.ts';
import type { Settings } from '../../device/settings.ts';
import { transportNamed } from '../../transport/registry.ts';

/** Something that only one device can have at a time. */
function exclusiveOf({ port, usbipPort, transports, controlPath }: Settings): string | undefined {
  if (port !== 0) return '--port';
  if (usbipPort !== 0) return '--usbip-port';
  if (controlPath !== undefined) return '--control-path';
  const hardware = transports.find((name) => transportNamed(name).needsHardware);
  return hardware && `the ${hardware} transport`;
}

export function jobCount(asked: number | undefined, settings: Settings, isVerified: boolean): number {
  const exclusive = exclusiveOf(settings);
  if (exclusive && (asked ?? 1) > 1)
    throw new InputError(`parallel jobs cannot share ${exclusive}; leave it out, or give --jobs 1`);
  // Jobs that are verified usually write files, and would overwrite each other's unless the user has seen to that.
  return asked ?? (exclusive || isVerified ? 1 : availableParallelism());
}
