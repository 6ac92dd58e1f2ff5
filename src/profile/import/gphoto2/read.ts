/** Any mixture of gphoto2's summary, debug log and configuration tree, taken as one device. */

import { replace } from '../../../common/long-text.ts';
import { hex } from '../../../common/text.ts';
import type { DevicePropDesc } from '../../../protocol/datasets.ts';
import { codeOf, type Dump, MICROSOFT_EXTENSION } from '../dump.ts';
import { requireFewValues } from '../limits.ts';
import { readLsusb } from '../lsusb.ts';
import { known } from '../printed.ts';
import { readConfigTree } from './config-tree.ts';
import { readDebugBlock, readUsbIds } from './debug.ts';
import { handshakeReplies } from './handshakes.ts';
import { readIdentity } from './identity.ts';
import { readProperties } from './properties.ts';
import { readAbilities, readFormats, readStorages } from './summary.ts';

/** Sigma's and Leica's, which no camera sends. */
const INVENTED_IDS = [0xfffb, 0xfffc];

type Properties = readonly (DevicePropDesc | number)[];

/** DeviceInfo's list, then what only the other parts show: gphoto2 learns of those through vendor operations. */
function mergeProperties(advertised: readonly number[], summary: Properties, tree: Properties): Properties {
  const best = new Map([...tree, ...summary].map((property) => [codeOf(property), property]));
  const further = new Set([...summary, ...tree].map(codeOf).filter((code) => !advertised.includes(code)));
  return [...advertised, ...further].map((code) => best.get(code) ?? code);
}

/** The bulk of a debug log: an offset, and then bytes. */
const HEX_DUMP_LINE = /^[ \t]*[\da-f]{4,8} {2}[\da-f]{2}[ -].*/gm;

export function readGphoto2(log: string): Dump[] {
  const text = replace(log, HEX_DUMP_LINE, '(bytes)');
  requireFewValues([text]);
  const debug = readDebugBlock(text);
  const tree = readConfigTree(text);
  const summary = readProperties(text);
  const { captureFormats, formats, notes } = readFormats(text);
  const storages = readStorages(text);
  const identity = { ...known(tree?.identity ?? {}), ...known(readIdentity(text)), ...known(debug?.identity ?? {}) };
  if (INVENTED_IDS.includes(identity.extensionId ?? 0)) {
    identity.extensionId = MICROSOFT_EXTENSION;
    notes.push("The vendor extension ID is one that libgphoto2 puts in place of Microsoft's, so Microsoft's is used.");
  }
  const operations = debug?.operations?.length ? debug.operations : undefined;
  const isNamed = identity.model !== undefined && (identity.extensionId ?? identity.deviceVersion) !== undefined;
  if (!(isNamed || operations || tree || formats || storages || summary.properties.length > 0)) return [];

  const advertised = debug?.deviceProperties;
  const properties = mergeProperties(advertised ?? [], summary.properties, tree?.properties ?? []);
  if (advertised && properties.length > advertised.length) {
    const count = properties.length - advertised.length;
    notes.push(`DeviceInfo also lists the device properties that gphoto2 learnt of by other means (${count}).`);
  }
  if (tree?.properties.some((property) => typeof property === 'object' && properties.includes(property)))
    notes.push('The configuration tree gives no data types, so those of its properties are judged by their values.');
  if (summary.replies.length > 0)
    notes.push(
      `The device properties that the device would not describe (${summary.replies.length}) get the same error.`,
    );
  const handshakes = handshakeReplies(identity, operations ?? []);
  if (handshakes.length > 0) {
    const codes = handshakes.map(({ operation }) => hex(operation)).join(', ');
    notes.push(`gphoto2 needs an answer to the maker's handshake (${codes}), so it gets a made-up, empty one.`);
  }
  if (!operations) notes.push('libgphoto2 changes the vendor extension ID for some makers before it prints a summary.');

  const ids = readUsbIds(text, identity.manufacturer);
  return [
    {
      tool: 'gphoto2',
      identity,
      usb: { ...readLsusb(text, ids), ...ids },
      operations,
      abilities: readAbilities(text, formats),
      events: debug?.events,
      deviceProperties: advertised || properties.length > 0 ? properties : undefined,
      captureFormats,
      formats,
      storages,
      replies: [...handshakes, ...summary.replies],
      notes,
    },
  ];
}
