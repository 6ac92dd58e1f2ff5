/** A device's properties in the forms that the kernel and udevd give them: files, and netlink messages. */
import { endianness } from 'node:os';

/** An undefined value is left out. */
export type Properties = Readonly<Record<string, string | undefined>>;

export type Action = 'add' | 'bind' | 'unbind' | 'remove';

/** The multicast groups of NETLINK_KOBJECT_UEVENT. */
export const Group = { Kernel: 1, Udev: 2 } as const;
export type Group = (typeof Group)[keyof typeof Group];

/** What udevd has added to the kernel's properties. */
export interface UdevRecord {
  readonly properties: Properties;
  readonly tags: readonly string[];
  /** Tags that an earlier event set and the latest did not. */
  readonly formerTags?: readonly string[];
}

const UDEV_MAGIC = 0xfeedcafe;
const UDEV_HEADER_SIZE = 40;

const assignments = (properties: Properties): string[] =>
  Object.entries(properties).flatMap(([key, value]) => (value === undefined ? [] : `${key}=${value}`));

const terminated = (items: readonly string[], terminator: string): string =>
  items.map((item) => item + terminator).join('');

const tagList = (tags: readonly string[]): string | undefined => (tags.length > 0 ? `:${tags.join(':')}:` : undefined);

export const ueventFile = (properties: Properties): string => terminated(assignments(properties), '\n');

/** A file of /run/udev/data. `initializedAt` is in microseconds of the monotonic clock. */
export function databaseFile({ properties, tags }: UdevRecord, initializedAt: bigint): string {
  const lines = [
    `I:${initializedAt}`,
    ...assignments(properties).map((assignment) => `E:${assignment}`),
    ...tags.map((tag) => `G:${tag}`),
    ...tags.map((tag) => `Q:${tag}`),
    'V:1',
  ];
  return terminated(lines, '\n');
}

export const kernelMessage = (event: Properties): Buffer =>
  Buffer.from(terminated([`${event.ACTION}@${event.DEVPATH}`, ...assignments(event)], '\0'));

/** The header's last four fields stay zero: they are hashes that only socket filters read, and those are ignored. */
export function udevMessage(event: Properties, record: UdevRecord, initializedAt: bigint): Buffer {
  const { properties, tags, formerTags = [] } = record;
  const all = {
    ...event,
    DEVNAME: event.DEVNAME && `/dev/${event.DEVNAME}`,
    USEC_INITIALIZED: String(initializedAt),
    ...properties,
    TAGS: tagList([...formerTags, ...tags]),
    CURRENT_TAGS: tagList(tags),
  };
  const body = Buffer.from(terminated(assignments(all), '\0'));
  const header = Buffer.alloc(UDEV_HEADER_SIZE);
  const writeNative = `writeUInt32${endianness()}` as const;
  header.write('libudev');
  header.writeUInt32BE(UDEV_MAGIC, 8);
  header[writeNative](UDEV_HEADER_SIZE, 12);
  // The properties' offset and length.
  header[writeNative](UDEV_HEADER_SIZE, 16);
  header[writeNative](body.length, 20);
  return Buffer.concat([header, body]);
}
