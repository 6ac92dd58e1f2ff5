/** The lines that name the device, which the summary and the debug log print in nearly the same way. */
import type { DumpedIdentity } from '../dump.ts';
import { found, hexNumber, printedString } from '../printed.ts';
import { LABELS } from './words.ts';

/** The debug log has the number itself. The summary has `%d.%d` of its hundreds and the rest, so 1.10 is 110. */
function version(text: string): number {
  const [whole = 0, rest] = text.split('.').map(Number);
  return (rest === undefined ? whole : whole * 100 + rest) & 0xffff;
}

/** In any language, the summary's extension ID is followed by its version in brackets. */
const SUMMARY_ID = /: 0x([\da-f]{1,8}) \(\d{1,3}\.\d{1,2}\)[ \t]*$/m;
const SUMMARY_VERSION = /: 0x[\da-f]{1,8} \((\d{1,3}\.\d{1,2})\)[ \t]*$/m;

export const readIdentity = (text: string): DumpedIdentity => ({
  manufacturer: found(text, LABELS.manufacturer, printedString),
  model: found(text, LABELS.model, printedString),
  deviceVersion: found(text, LABELS.deviceVersion, printedString),
  serialNumber: found(text, LABELS.serialNumber, (serial) => printedString(serial.replace(/^'(.*)' *$/, '$1'))),
  standardVersion: found(text, /PTP Standard Version: (\d{1,5}(?:\.\d{1,2})?)/i, version),
  functionalMode: found(text, /Functional Mode: (?:0x)?([\da-f]{1,4})[ \t]*$/im, hexNumber),
  extensionId: found(text, /Vendor extension ID: 0x([\da-f]{1,8})/i, hexNumber) ?? found(text, SUMMARY_ID, hexNumber),
  extensionVersion:
    found(text, /Vendor extension version: (\d{1,5}(?:\.\d{1,2})?)/i, version) ?? found(text, SUMMARY_VERSION, version),
  extensionDescription: found(text, LABELS.extensionDescription, printedString),
});
