// The tables of docs/limits.md. It imports the source, so generate-docs.js bundles it first.

import { MAX_COMMAND_BRACKETS, MAX_COMMAND_SIZE } from '../plugins/browser/routes.ts';
import { MAX_RULES } from '../plugins/fault/active-rules.ts';
import { MAX_WARNINGS } from '../src/common/errors.ts';
import { formatSize } from '../src/common/parse.ts';
import { MAX_TEXT_FILE_SIZE } from '../src/common/text-file.ts';
import { MAX_GENERATE_PARTS } from '../src/config/config.ts';
import { MAX_INI_LINE_LENGTH, MAX_INI_LINES } from '../src/config/ini.ts';
import { MAX_READ_SIZE } from '../src/control/commands/objects.ts';
import { MAX_BACKLOG_SIZE, MAX_LINE_LENGTH } from '../src/control/control-pipe.ts';
import { MAX_HISTORY_RECORDS } from '../src/control/history.ts';
import {
  MAX_ALIASED_TEXT,
  MAX_YAML_DEPTH,
  MAX_YAML_LENGTH,
  MAX_YAML_TOKENS,
} from '../src/control/scenario/yaml-document.ts';
import { MAX_RUNS } from '../src/profile/import/libmtp/read.ts';
import {
  MAX_DUMP_ENTRIES,
  MAX_DUMP_LINE_LENGTH,
  MAX_DUMP_LINES,
  MAX_DUMP_VALUES,
} from '../src/profile/import/limits.ts';
import { MAX_GENERATED_OBJECTS, MAX_GENERATED_PER_FOLDER, MAX_PATH_LENGTH } from '../src/profile/name-pattern.ts';
import { MAX_STORES } from '../src/profile/store-settings.ts';
import { MAX_PROFILE_ITEMS } from '../src/profile/xml/element.ts';
import { MAX_CAB_SIZE } from '../src/profile/xml/read/services.ts';
import { MAX_DESCRIBING_ELEMENTS } from '../src/profile/xml/read-profile.ts';
import {
  MAX_ATTRIBUTES,
  MAX_ATTRIBUTES_IN_TAG,
  MAX_TAGS,
  MAX_XML_DEPTH,
  MAX_XML_TEXT,
} from '../src/profile/xml/syntax.ts';
import { MAX_STRING_LENGTH } from '../src/protocol/codec.ts';
import { MAX_PATH_DEPTH } from '../src/protocol/names.ts';
import { MAX_CONTROL_PACKET_SIZE } from '../src/protocol/ptpip.ts';
import {
  MAX_DATASET_SIZE,
  MAX_DATASET_VALUES,
  MAX_REFERENCES,
  MAX_STORED_ARRAYS_SIZE,
} from '../src/responder/operations/received-dataset.ts';
import { MAX_WATCHED_FOLDERS } from '../src/store/host/host-watcher.ts';
import { MAX_SAMPLE_SIZE, MAX_TAG_LENGTH, MAX_WORKERS, PARSER_LIMITS } from '../src/store/media/limits.ts';
import { MAX_QUEUED_EVENTS } from '../src/transport/event-queue.ts';
import { HANDSHAKE_MILLISECONDS } from '../src/transport/ptpip/handshake.ts';
import { MAX_INITIATORS } from '../src/transport/ptpip/tcp-server.ts';
import { MAX_SOCKETS } from '../src/transport/tcp-listener.ts';
import { MAX_PENDING_BYTES, MAX_PENDING_TRANSFERS } from '../src/transport/usb/usbip/usbip-export.ts';
import { MAX_TRANSFER_SIZE } from '../src/transport/usb/usbip/usbip-messages.ts';
import { MAX_TRANSFER_SIZE as MAX_WEBUSB_TRANSFER_SIZE } from '../src/transport/usb/webusb/webusb-device.ts';

const size = (bytes) => formatSize(bytes).replace(/\d(?=\D)/, '$& ');
const count = (number) => number.toLocaleString('en-US');

/** By heading: what is limited, the limit, and what happens past it. */
export const LIMITS = {
  Connections: [
    ['PTP/IP initiators over TCP', count(MAX_INITIATORS), 'Init Fail, with the reason Busy'],
    ['Sockets on one TCP address', count(MAX_SOCKETS), 'Closed at once'],
    ['Time for a PTP/IP handshake', `${HANDSHAKE_MILLISECONDS / 1000} s`, 'Dropped, with a warning'],
    ['A PTP/IP packet other than Data and End Data', size(MAX_CONTROL_PACKET_SIZE), 'Dropped, with a warning'],
    ['One USB/IP or libusb transfer', size(MAX_TRANSFER_SIZE), 'Dropped, with a warning'],
    [
      'USB/IP or libusb transfers that wait at once',
      `${count(MAX_PENDING_TRANSFERS)}, of ${size(MAX_PENDING_BYTES)} in all`,
      'ENOMEM',
    ],
    ['One WebUSB transfer', size(MAX_WEBUSB_TRANSFER_SIZE), 'A DataError'],
    [
      'Events that an initiator has not read',
      count(MAX_QUEUED_EVENTS),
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
      `${MAX_STRING_LENGTH} UTF-16 units, as in MTP`,
      'A host file is left out, with a warning',
    ],
    ['Levels in a path', count(MAX_PATH_DEPTH), 'Invalid_ParentObject, or an error from a command'],
    ['Stores', count(MAX_STORES), 'The device does not start'],
    [
      'Files from one `Generate` rule',
      `${count(MAX_GENERATED_OBJECTS)}, and ${count(MAX_GENERATED_PER_FOLDER)} in a folder`,
      'The device does not start',
    ],
    ['A path in `Generate` or `files`', `${count(MAX_PATH_LENGTH)} characters`, 'The device does not start'],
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
    ['An INI file, a profile or a dump', size(MAX_TEXT_FILE_SIZE), 'Refused'],
    ['Sections and settings in an INI file', count(MAX_INI_LINES), 'Refused'],
    ['A line of an INI file, other than a comment', `${count(MAX_INI_LINE_LENGTH)} characters`, 'Refused'],
    ["Levels and ranges in an INI file's `Generate` rules", count(MAX_GENERATE_PARTS), 'Refused'],
    ['XML tags', count(MAX_TAGS), 'Refused'],
    ['XML attributes', `${count(MAX_ATTRIBUTES)}, and ${MAX_ATTRIBUTES_IN_TAG} in a tag`, 'Refused'],
    ["An XML attribute, or an element's text", `${count(MAX_XML_TEXT)} characters`, 'Refused'],
    ["A profile's list items, levels of paths and properties of formats", count(MAX_PROFILE_ITEMS), 'Refused'],
    ['Elements of a profile other than `<File>` and `<Folder>`', count(MAX_DESCRIBING_ELEMENTS), 'Refused'],
    ['XML nesting', count(MAX_XML_DEPTH), 'Refused'],
    ['XML entity declarations', 'None', 'Refused; nothing outside the file is ever read'],
    ['A device metadata package', size(MAX_CAB_SIZE), 'Refused'],
    ['A scenario', `${count(MAX_YAML_LENGTH)} characters`, 'Refused'],
    ['Keys, values, comments and punctuation in a scenario', count(MAX_YAML_TOKENS), 'Refused'],
    ['YAML nesting', count(MAX_YAML_DEPTH), 'Refused'],
    ['What YAML aliases stand for, in all', `${count(MAX_ALIASED_TEXT)} characters`, 'Refused'],
    ['Lines of a dump', `${count(MAX_DUMP_LINES)}, of ${count(MAX_DUMP_LINE_LENGTH)} characters each`, 'Refused'],
    ['Values in a dump, outside its hex dumps', count(MAX_DUMP_VALUES), 'Refused'],
    ['Entries in one list of a dump', count(MAX_DUMP_ENTRIES), 'Refused'],
    ['Devices or runs in `mtp-detect` output', count(MAX_RUNS), 'Refused'],
    ['Warnings about one INI file or profile', count(MAX_WARNINGS), 'The rest are not shown'],
  ],
  Control: [
    ['A line on the control pipe', size(MAX_LINE_LENGTH), 'One error, and none of it is run'],
    [
      'A command from the page',
      `${size(MAX_COMMAND_SIZE)}, with ${count(MAX_COMMAND_BRACKETS)} arrays and objects`,
      'HTTP status 413',
    ],
    ['Notifications that a subscriber has not read', size(MAX_BACKLOG_SIZE), 'Later ones are lost, and counted'],
    ['One `cat`', size(MAX_READ_SIZE), 'An error; give `offset` and `length`'],
    ['Fault rules', count(MAX_RULES), 'An error'],
    ['Transactions that are remembered', count(MAX_HISTORY_RECORDS), 'The oldest are forgotten'],
  ],
};
