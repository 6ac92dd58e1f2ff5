/**
 * The built-in quirks. In a summary, "Chosen:" introduces a detail that the reports of the real device leave open.
 * After adding one, run `npm run docs`, which also regenerates src/profile/quirk-index.ts.
 */
import type { Quirk } from 'mtpsim/plugin';
import { DEVICE_QUIRKS } from './protocol/device.ts';
import { EVENT_QUIRKS } from './protocol/events.ts';
import { LISTING_QUIRKS } from './protocol/listing.ts';
import { OBJECT_INFO_QUIRKS } from './protocol/object-info.ts';
import { PARTIAL_QUIRKS } from './protocol/partial.ts';
import { PROPERTY_LIST_QUIRKS } from './protocol/property-lists.ts';
import { SESSION_QUIRKS } from './protocol/sessions.ts';
import { WRITING_QUIRKS } from './protocol/writing.ts';
import { CANCEL_QUIRKS } from './usb/cancelling.ts';
import { FRAMING_QUIRKS } from './usb/framing.ts';
import { INTERFACE_QUIRKS } from './usb/interface.ts';
import { RECEIVING_QUIRKS } from './usb/receiving.ts';

/** Earlier ones stand nearer to the initiator, so one that breaks a dataset's layout precedes those that decode it. */
export const BUILT_IN_QUIRKS: readonly Quirk[] = [
  ...FRAMING_QUIRKS,
  ...CANCEL_QUIRKS,
  ...SESSION_QUIRKS,
  ...INTERFACE_QUIRKS,
  ...RECEIVING_QUIRKS,
  ...DEVICE_QUIRKS,
  ...PROPERTY_LIST_QUIRKS,
  ...OBJECT_INFO_QUIRKS,
  ...LISTING_QUIRKS,
  ...WRITING_QUIRKS,
  ...PARTIAL_QUIRKS,
  ...EVENT_QUIRKS,
];
