// The tables of docs/limits.md. It imports the source, so generate-docs.js bundles it first.

import { LARGEST_COMMAND, MAX_COMMAND_BRACKETS } from '../plugins/browser/routes.ts';
import { MAX_RULES } from '../plugins/fault/active-rules.ts';
import { MOST_WARNINGS } from '../src/common/errors.ts';
import { formatSize } from '../src/common/parse.ts';
import { LARGEST_TEXT_FILE } from '../src/common/text-file.ts';
import { MAX_GENERATE_PARTS } from '../src/config/config.ts';
import { MAX_INI_LINE_LENGTH, MOST_INI_LINES } from '../src/config/ini.ts';
import { LARGEST_READ } from '../src/control/commands/objects.ts';
import { LARGEST_BACKLOG, LONGEST_LINE } from '../src/control/control-pipe.ts';
import { MOST_REMEMBERED } from '../src/control/history.ts';
import {
  DEEPEST_YAML_NESTING,
  LONGEST_YAML,
  MAX_YAML_TOKENS,
  MOST_ALIASED_TEXT,
} from '../src/control/scenario/yaml-document.ts';
import { MOST_RUNS } from '../src/profile/dump/libmtp/read.ts';
import { MAX_DUMP_ENTRIES, MAX_DUMP_LINE_LENGTH, MAX_DUMP_LINES, MAX_DUMP_VALUES } from '../src/profile/dump/limits.ts';
import { LONGEST_PATH, MOST_GENERATED, MOST_GENERATED_IN_ONE_FOLDER } from '../src/profile/name-pattern.ts';
import { MOST_STORES } from '../src/profile/store-settings.ts';
import { MAX_PROFILE_ITEMS } from '../src/profile/xml.ts';
import { MAX_DESCRIBING_ELEMENTS } from '../src/profile/xml-profile.ts';
import { LARGEST_CAB } from '../src/profile/xml-services.ts';
import {
  MAX_ATTRIBUTES,
  MAX_ATTRIBUTES_IN_TAG,
  MAX_TAGS,
  MAX_XML_DEPTH,
  MAX_XML_TEXT,
} from '../src/profile/xml-syntax.ts';
import { LONGEST_STRING } from '../src/protocol/codec.ts';
import { DEEPEST_PATH } from '../src/protocol/names.ts';
import { LARGEST_CONTROL_PACKET } from '../src/protocol/ptpip.ts';
import {
  MAX_DATASET_SIZE,
  MAX_DATASET_VALUES,
  MAX_REFERENCES,
  MAX_STORED_ARRAYS_SIZE,
} from '../src/responder/operations/received-dataset.ts';
import { MAX_WATCHED_FOLDERS } from '../src/store/host/host-watcher.ts';
import { MAX_SAMPLE_SIZE, MAX_TAG_LENGTH, MAX_WORKERS, PARSER_LIMITS } from '../src/store/media/limits.ts';
import { MOST_QUEUED_EVENTS } from '../src/transport/event-queue.ts';
import { HANDSHAKE_MILLISECONDS } from '../src/transport/ptpip/handshake.ts';
import { MOST_INITIATORS } from '../src/transport/ptpip/tcp-server.ts';
import { MOST_SOCKETS } from '../src/transport/tcp-listener.ts';
import { MOST_PENDING_BYTES, MOST_PENDING_TRANSFERS } from '../src/transport/usb/usbip/usbip-export.ts';
import { LARGEST_TRANSFER } from '../src/transport/usb/usbip/usbip-messages.ts';
import { LARGEST_TRANSFER as LARGEST_WEBUSB_TRANSFER } from '../src/transport/usb/webusb/webusb-device.ts';

const size = (bytes) => formatSize(bytes).replace(/\d(?=\D)/, '$& ');
const count = (number) => number.toLocaleString('en-US');

/** By heading: what is limited, the limit, and what happens past it. */
export const LIMITS = {
  Connections: [
    ['PTP/IP initiators over TCP', count(MOST_INITIATORS), 'Init Fail, with the reason Busy'],
    ['Sockets on one TCP address', count(MOST_SOCKETS), 'Closed at once'],
    ['Time for a PTP/IP handshake', `${HANDSHAKE_MILLISECONDS / 1000} s`, 'Dropped, with a warning'],
    ['A PTP/IP packet other than Data and End Data', size(LARGEST_CONTROL_PACKET), 'Dropped, with a warning'],
    ['One USB/IP or libusb transfer', size(LARGEST_TRANSFER), 'Dropped, with a warning'],
    [
      'USB/IP or libusb transfers that wait at once',
      `${count(MOST_PENDING_TRANSFERS)}, of ${size(MOST_PENDING_BYTES)} in all`,
      'ENOMEM',
    ],
    ['One WebUSB transfer', size(LARGEST_WEBUSB_TRANSFER), 'A DataError'],
    [
      'Events that an initiator has not read',
      count(MOST_QUEUED_EVENTS),
      'Later ones are lost, and one UnreportedStatus stands for them',
    ],
  ],
  Objects: [
    ['A dataset that an initiator sends', size(MAX_DATASET_SIZE), 'Discarded, and answered as a malformed one is'],
    [
      'Its fields and array elements, other than bytes',
      `${count(MAX_DATASET_VALUES)}: a property list of ${count(MAX_DATASET_VALUES / 5)} entries`,
      'The same, with a warning',
    ],
    [
      'Array values that one transaction sets',
      size(MAX_STORED_ARRAYS_SIZE),
      'Invalid_ObjectProp_Value or Invalid_DeviceProp_Value, with a warning',
    ],
    ['References from one object', count(MAX_REFERENCES), 'Store_Full, with a warning'],
    [
      "An object's size",
      `Under ${size(Number.MAX_SAFE_INTEGER + 1)}, or the storage's \`largestObject\``,
      'Object_Too_Large',
    ],
    [
      'A name or any other string',
      `${LONGEST_STRING} UTF-16 units, as in MTP`,
      'A host file is left out, with a warning',
    ],
    ['Levels in a path', count(DEEPEST_PATH), 'Invalid_ParentObject, or an error from a command'],
    ['Stores', count(MOST_STORES), 'The device does not start'],
    [
      'Files from one `Generate` rule',
      `${count(MOST_GENERATED)}, and ${count(MOST_GENERATED_IN_ONE_FOLDER)} in a folder`,
      'The device does not start',
    ],
    ['A path in `Generate` or `files`', `${count(LONGEST_PATH)} characters`, 'The device does not start'],
    ['Host folders that are watched', count(MAX_WATCHED_FOLDERS), 'A warning; changes show at the next listing'],
  ],
  'Tags and thumbnails': [
    [
      'Time to parse one file or sample',
      `${PARSER_LIMITS.cpuMilliseconds / 1000} s of processor time, ${PARSER_LIMITS.elapsedMilliseconds / 1000} s in all`,
      'It is served without tags or duration, with one warning',
    ],
    ['Memory of a process that parses', size(PARSER_LIMITS.memoryBytes), 'The same'],
    ['Files that are parsed at once', count(MAX_WORKERS), 'The others wait'],
    ["A file's thumbnail or cover", size(MAX_SAMPLE_SIZE), 'The file has none'],
    ['The text of one tag', `${count(MAX_TAG_LENGTH)} UTF-16 units`, 'Cut short'],
  ],
  Files: [
    ['An INI file, a profile or a dump', size(LARGEST_TEXT_FILE), 'Refused'],
    ['Sections and settings in an INI file', count(MOST_INI_LINES), 'Refused'],
    ['A line of an INI file, other than a comment', `${count(MAX_INI_LINE_LENGTH)} characters`, 'Refused'],
    ["Levels and ranges in an INI file's `Generate` rules", count(MAX_GENERATE_PARTS), 'Refused'],
    ['XML tags', count(MAX_TAGS), 'Refused'],
    ['XML attributes', `${count(MAX_ATTRIBUTES)}, and ${MAX_ATTRIBUTES_IN_TAG} in a tag`, 'Refused'],
    ["An XML attribute, or an element's text", `${count(MAX_XML_TEXT)} characters`, 'Refused'],
    ["A profile's list items, levels of paths and properties of formats", count(MAX_PROFILE_ITEMS), 'Refused'],
    ['Elements of a profile other than `<File>` and `<Folder>`', count(MAX_DESCRIBING_ELEMENTS), 'Refused'],
    ['XML nesting', count(MAX_XML_DEPTH), 'Refused'],
    ['XML entity declarations', 'None', 'Refused; nothing outside the file is ever read'],
    ['A device metadata package', size(LARGEST_CAB), 'Refused'],
    ['A scenario', `${count(LONGEST_YAML)} characters`, 'Refused'],
    ['Keys, values, comments and punctuation in a scenario', count(MAX_YAML_TOKENS), 'Refused'],
    ['YAML nesting', count(DEEPEST_YAML_NESTING), 'Refused'],
    ['What YAML aliases stand for, in all', `${count(MOST_ALIASED_TEXT)} characters`, 'Refused'],
    ['Lines of a dump', `${count(MAX_DUMP_LINES)}, of ${count(MAX_DUMP_LINE_LENGTH)} characters each`, 'Refused'],
    ['Values in a dump, outside its hex dumps', count(MAX_DUMP_VALUES), 'Refused'],
    ['Entries in one list of a dump', count(MAX_DUMP_ENTRIES), 'Refused'],
    ['Devices or runs in `mtp-detect` output', count(MOST_RUNS), 'Refused'],
    ['Warnings about one INI file or profile', count(MOST_WARNINGS), 'The rest are not shown'],
  ],
  Control: [
    ['A line on the control pipe', size(LONGEST_LINE), 'One error, and none of it is run'],
    [
      'A command from the page',
      `${size(LARGEST_COMMAND)}, with ${count(MAX_COMMAND_BRACKETS)} arrays and objects`,
      'HTTP status 413',
    ],
    ['Notifications that a subscriber has not read', size(LARGEST_BACKLOG), 'Later ones are lost, and counted'],
    ['One `cat`', size(LARGEST_READ), 'An error; give `offset` and `length`'],
    ['Fault rules', count(MAX_RULES), 'An error'],
    ['Transactions that are remembered', count(MOST_REMEMBERED), 'The oldest are forgotten'],
  ],
};
