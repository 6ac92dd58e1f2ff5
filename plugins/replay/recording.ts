/** Reads a recording into an index. Its data stays in the file. */
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { InputError } from 'mtpsim/plugin';
import {
  causeOf,
  ENDPOINT_TYPES,
  layoutMistake,
  MAX_INTERFACE_NUMBER,
  parseJson,
  type UsbInterface,
  type UsbLayout,
} from '../../src/internal.ts';
import {
  type Entry,
  type EventEntry,
  type Header,
  RECORDING_FORMAT,
  RECORDING_VERSION,
  type RecordedDevice,
  type TransactionEntry,
} from './format.ts';

export interface Extent {
  readonly offset: number;
  readonly length: number;
}

export interface Recorded extends TransactionEntry {
  readonly data: readonly Extent[];
  readonly events: readonly EventEntry[];
}

export interface Recording {
  readonly file: string;
  readonly device: RecordedDevice;
  /** In the order in which they began. */
  readonly transactions: readonly Recorded[];
}

const MAX_LINE_LENGTH = 16 * 1024;
const NEWLINE = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const KEEP_BINARY = 'restore the original, and put `*.mtprec binary` in .gitattributes';

const upTo =
  (max: number) =>
  (value: unknown): boolean =>
    Number.isSafeInteger(value) && Number(value) >= 0 && Number(value) <= max;
const [isWord, isParam, isCount] = [upTo(0xffff), upTo(0xffff_ffff), upTo(Number.MAX_SAFE_INTEGER)];
const isParams = (values: unknown, maxCount: number): boolean =>
  Array.isArray(values) && values.length <= maxCount && values.every(isParam);
const isString = (text: unknown): boolean => typeof text === 'string' && text.length < 255 && !text.includes('\0');

const isClass = (values: unknown): boolean => Array.isArray(values) && values.length === 3 && values.every(upTo(0xff));

function isEntry(value: unknown): value is Entry {
  const entry = value as Entry | null | undefined;
  if (entry?.type === 'data') return isCount(entry.id) && isCount(entry.length);
  if (!entry || !isWord(entry.code) || !isParam(entry.transactionId)) return false;
  if (entry.type === 'event') return isCount(entry.after) && isParams(entry.params, 3);
  const { received } = entry;
  const hasSizes =
    isCount(entry.announced ?? 0) && (received === undefined || (isCount(received?.size) && isString(received.sha256)));
  return (
    entry.type === 'transaction' &&
    isCount(entry.id) &&
    isParams(entry.params, 5) &&
    isWord(entry.response) &&
    isParams(entry.responseParams, 5) &&
    hasSizes
  );
}

const isInterface = (other: UsbInterface | null): boolean =>
  Array.isArray(other?.endpoints) &&
  upTo(MAX_INTERFACE_NUMBER)(other.number) &&
  isClass(other.interfaceClass) &&
  isString(other.name) &&
  other.endpoints.every((endpoint) => isWord(endpoint?.address) && ENDPOINT_TYPES.includes(endpoint.type));

function isLayout(layout: UsbLayout | null): boolean {
  if (!layout?.mtp || !Array.isArray(layout.others)) return false;
  const { number, bulkIn, bulkOut, interruptIn } = layout.mtp;
  return (
    [number, bulkIn, bulkOut, interruptIn].every(isWord) && layout.others.every(isInterface) && !layoutMistake(layout)
  );
}

function isDevice(device: RecordedDevice | undefined): device is RecordedDevice {
  const usb = device?.usb;
  if (!device || !usb) return false;
  const strings = [
    device.manufacturer,
    device.model,
    device.serialNumber,
    usb.interfaceName,
    usb.manufacturer ?? '',
    usb.product ?? '',
  ];
  return (
    strings.every(isString) &&
    [usb.vendorId, usb.productId, usb.release, usb.usbVersion ?? 0].every(isWord) &&
    isClass(usb.deviceClass ?? [0, 0, 0]) &&
    [8, 16, 32, 64, 512, 1024].includes(usb.packetSize ?? 64) &&
    (usb.layout === undefined || isLayout(usb.layout)) &&
    ['full', 'high', 'super'].includes(usb.speed)
  );
}

function readHeader(value: unknown, file: string): RecordedDevice {
  const header = value as Partial<Header> | null | undefined;
  if (header?.format !== RECORDING_FORMAT)
    throw new InputError('this is not a recording, or an editor has changed it; make one with `mtpsim record`', {
      file,
    });
  if (header.version !== RECORDING_VERSION)
    throw new InputError(
      `this recording has version ${Number(header.version)}, but this MtpSim reads version ${RECORDING_VERSION}; upgrade MtpSim`,
      { file },
    );
  if (!isDevice(header.device))
    throw new InputError("this recording's first line is damaged; record it again", { file });
  const { manufacturer, model, serialNumber, usb } = header.device;
  return { manufacturer, model, serialNumber, usb };
}

function index(descriptor: number, file: string, warn: (message: string) => void): Recording {
  const { size } = fstatSync(descriptor);
  const window = Buffer.allocUnsafe(MAX_LINE_LENGTH);
  let offset = 0;
  /** Undefined where the file ends inside the line. */
  const nextLine = (): Buffer | undefined => {
    const bytes = window.subarray(0, readSync(descriptor, window, 0, window.length, offset));
    const end = bytes.indexOf(NEWLINE);
    if (end < 0 && bytes.length < window.length) return undefined;
    offset += end < 0 ? bytes.length : end + 1;
    return bytes.subarray(0, end);
  };

  const first = nextLine() ?? Buffer.alloc(0);
  const device = readHeader(parseJson(first.toString()), file);
  if (first.at(-1) === CARRIAGE_RETURN)
    throw new InputError(`this recording's line ends were changed to CRLF, and its data with them; ${KEEP_BINARY}`, {
      file,
    });
  const parts = new Map<number, { data: Extent[]; events: EventEntry[] }>();
  const partsOf = (id: number): { data: Extent[]; events: EventEntry[] } => {
    const found = parts.get(id) ?? { data: [], events: [] };
    parts.set(id, found);
    return found;
  };
  const transactions: Recorded[] = [];
  while (offset < size) {
    const start = offset;
    const line = nextLine();
    if (!line) break;
    const entry = parseJson(line.toString());
    if (!isEntry(entry))
      throw new InputError(
        `this recording is damaged at byte ${start}; cut it there to replay what comes before, or if its line ends were changed, ${KEEP_BINARY}`,
        { file },
      );
    if (entry.type === 'transaction') transactions.push({ ...entry, ...partsOf(entry.id) });
    else if (entry.type === 'event') partsOf(entry.after).events.push(entry);
    else partsOf(entry.id).data.push({ offset, length: entry.length });
    if (entry.type === 'data') offset += entry.length + 1;
  }
  transactions.sort((left, right) => left.id - right.id);
  const ended = new Set([0, ...transactions.map(({ id }) => id)]);
  const unended = [...parts.keys()].filter((id) => !ended.has(id));
  if (offset !== size || unended.some((id) => id > (transactions.at(-1)?.id ?? 0)))
    warn(`${file}: this recording was cut short; its first ${transactions.length} transactions are replayed`);
  else if (unended.length > 0)
    warn(`${file}: ${unended.length} of its transactions never ended, and cannot be replayed`);
  return { file, device, transactions };
}

export function readRecording(file: string, warn: (message: string) => void): Recording {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    return index(descriptor, file, warn);
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError(`cannot read this recording: ${causeOf(error)}`, { file });
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
