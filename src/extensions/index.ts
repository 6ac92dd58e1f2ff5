/** The engine's own extensions. A profile switches an operation on by listing it, services by declaring some, and aosp by its behaviour. */

import type { Controlled } from '../control/controlled.ts';
import type { Profile } from '../profile/profile.ts';
import { CORE_OPERATIONS } from '../responder/operations/core-operations.ts';
import { android } from './android/index.ts';
import { aosp } from './aosp/index.ts';
import type { BuiltInExtension, StartOptions } from './built-in-extension.ts';
import { capture } from './capture/index.ts';
import { mediaPlayback } from './media-playback/index.ts';
import { services } from './services/index.ts';

/** A later one may wrap the operations of an earlier one. */
const BUILT_IN: readonly BuiltInExtension[] = [android, aosp, capture, mediaPlayback, services];

/** Call once, before anything connects. */
export async function startExtensions(device: Controlled, options: StartOptions): Promise<void> {
  for (const extension of BUILT_IN) await extension.start(device, options);
}

/** Whether a device with this profile can perform the operation without a plug-in. */
export const isImplemented = (code: number, profile: Profile): boolean =>
  CORE_OPERATIONS.some((operation) => operation.code === code) ||
  BUILT_IN.some((extension) => extension.implements(code, profile));
