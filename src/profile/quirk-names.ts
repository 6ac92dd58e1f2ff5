/** The names that a profile, an INI file or an option can switch on. Their behaviour is in plugins/quirks. */
import { InputError } from '../common/errors.ts';
import { foldName, quote, suggestion } from '../common/text.ts';

export const QUIRK_NAMES = [
  'cancel-event-blocks',
  'cancel-needs-status-poll',
  'cancel-stalled',
  'cancel-wedges',
  'capture-complete-missing',
  'capture-event-missing',
  'close-reply-tid-zero',
  'copy-clash-says-ok',
  'dates-end-in-dot',
  'dead-after-close',
  'delete-echoes-event',
  'duplicate-names',
  'empty-storage-name',
  'format-forgotten',
  'handles-rekeyed',
  'hang-on-packet-boundary',
  'hang-on-release',
  'initiator-dependent-info',
  'junk-header-fields',
  'leftover-data',
  'locked-no-storage',
  'malformed-dates',
  'mtime-not-kept',
  'needs-os-descriptor',
  'needs-split-header',
  'objectinfo-64bit-size',
  'open-session-deadline',
  'own-parent',
  'pad-byte-for-zlp',
  'parent-is-storage-id',
  'parent-zero-lists-all',
  'partial-write-misplaced',
  'placeholder-storage-id',
  'proplist-all-props-fails',
  'proplist-omits-objects',
  'proplist-typeless-value',
  'read-past-eof-hangs',
  'refuses-without-draining',
  'rejects-split-header',
  'reset-kills-mtp',
  'response-glued-to-data',
  'restricted-names',
  'root-listing-refused',
  'send-proplist-fails',
  'set-proplist-ignored',
  'split-header-in',
  'stall-on-unsupported',
  'stray-bytes-after-data',
  'strict-open-tid',
  'unannounced-android-ops',
  'undescribable-handle',
  'upload-parent-zero-refused',
  'vendor-class-interface',
  'writable-but-read-only',
  'zero-runt-before-response',
] as const;
export type QuirkName = (typeof QUIRK_NAMES)[number];

/** These destroy a file that the initiator did not ask to change. */
export const OVERWRITING_QUIRKS: readonly string[] = ['copy-clash-says-ok'] satisfies QuirkName[];

export function parseQuirk(text: string): QuirkName {
  const name = QUIRK_NAMES.find((each) => foldName(each) === foldName(text));
  if (name) return name;
  throw new InputError(`${quote(text)} is unknown${suggestion(text, QUIRK_NAMES) || '; `mtpsim quirks` lists them'}`);
}
