/**
 * Every option of a device. The command's flags, the library's checks, the INI file's keys, the members of `Settings`
 * and the reference tables of docs/ all follow from these entries. The help lists the flags in this order.
 *
 * An option that is given beats its INI key, which beats its default.
 */
import { type Clock, systemClock } from '../common/clock.ts';
import { InputError, type Place, type Warn } from '../common/errors.ts';
import { parseChoice, parseInteger, splitList } from '../common/parse.ts';
import { listed } from '../common/text.ts';
import type { ProfileReference } from '../profile/load-profile.ts';
import { USB_SPEEDS } from '../profile/profile.ts';
import type { QuirkReference } from '../profile/quirk-names.ts';
import { WATCH_MODES } from '../profile/store-settings.ts';
import { resolveUserPath } from '../profile/user-path.ts';
import { PTPIP_PORT } from '../protocol/ptpip.ts';
import { parseString } from '../protocol/value-text.ts';
import { ALLOWED_USERS } from '../transport/owner-only.ts';
import { parseTransports, TRANSPORTS } from '../transport/registry.ts';
import { DEFAULT_BAUD_RATE, parseBaudRate } from '../transport/serial/baud-rate.ts';
import { HOST_FAILURES, parseHostFailure } from '../transport/usb/bus/kernel-state.ts';
import { USBIP_PORT } from '../transport/usb/usbip/declaration.ts';
import type { Bus, DeviceOptions } from './device-options.ts';
import { folderOf, type IniEntry } from './ini.ts';
import { option, type TableFor, type ValuesOf } from './option.ts';
import { CONTENT_OPTIONS } from './store-options.ts';

export const CONFIG_NAME = 'MtpSim.ini';

/** Text with commas or spaces between its items, or an array of such texts. */
type List = string | readonly string[];

const parsePort = (port: number | string): number => parseInteger(String(port), 0, 0xffff);
const parseWatchMode = (mode: string) => parseChoice(mode, WATCH_MODES);

/** The names are checked later, because a plug-in may add quirks. */
const quirkReferences = (names: List, subject: string, place?: Place): QuirkReference[] =>
  splitList([names].flat().join()).map((name) => ({ name, subject, place }));

function parseSerial(serial: string): string {
  if (serial === '') throw new InputError('is empty; give a name such as 2');
  return parseString(serial);
}

/** Windows names its ports `COM3` or `\\.\COM12`, in no folder. */
const readSerialPort = (entry: IniEntry): string =>
  /^(COM\d+$|\\\\)/i.test(entry.text) ? entry.text : resolveUserPath(folderOf(entry), entry.text);

export const OPTIONS = {
  config: option<string>({
    flag: '--config <file>',
    help: 'the INI file',
    defaultHelp: `${CONFIG_NAME} here, else the packaged one`,
  }),
  profile: option({
    flag: '--profile <name|file>',
    help: 'the kind of device: a name that `profiles` lists, a USB ID as VID:PID, or a file',
    ini: {
      section: 'Device',
      key: 'Profile',
      read: (entry) => ({ name: entry.text, folder: folderOf(entry), place: entry.place }),
    },
    parse: (name: string): ProfileReference => ({ name, folder: '.' }),
    default: { name: 'generic', folder: '.' },
    defaultHelp: 'generic',
  }),
  stores: option<DeviceOptions['stores']>({
    flag: '--store <dir>',
    help: "a folder to serve and write to, in place of the INI's stores",
    repeatable: true,
  }),
  ...CONTENT_OPTIONS,
  ephemeral: option<boolean>({
    flag: '--ephemeral',
    help: 'send changes to a scratch overlay, and leave the folders alone',
    default: false,
  }),
  readOnly: option<boolean>({ flag: '--read-only', help: 'refuse changes', default: false }),
  state: option<string>({
    flag: '--state <dir>',
    help: 'where edited properties, references and persistent IDs are saved',
  }),
  watch: option({
    flag: '--watch <mode>',
    help: `how changes in host folders are noticed: ${listed(WATCH_MODES)}`,
    ini: { section: 'Device', key: 'Watch', read: ({ value }) => parseWatchMode(value) },
    parse: parseWatchMode,
    subject: 'the watch mode',
    default: 'native',
  }),

  transport: option({
    flag: '--transport <list>',
    help: `any of ${TRANSPORTS.join(', ')}`,
    ini: { section: 'Device', key: 'Transport', read: ({ value }) => parseTransports(value) },
    parse: (names: List) => parseTransports([names].flat().join()),
    subject: 'the transport',
    default: [],
    commandDefault: ['pipe', 'ptpip'],
  }),
  host: option<string>({ flag: '--host <address>', help: 'where to listen', defaultHelp: 'loopback, IPv4 and IPv6' }),
  port: option({
    flag: '--port <number>',
    help: 'for PTP/IP; 0 takes a free one',
    parse: parsePort,
    subject: 'the port',
    default: 0,
    commandDefault: PTPIP_PORT,
    defaultHelp: `${PTPIP_PORT}; 0 for a private device`,
  }),
  usbipPort: option({
    flag: '--usbip-port <number>',
    help: 'for USB/IP',
    parse: parsePort,
    subject: 'the USB/IP port',
    default: 0,
    commandDefault: USBIP_PORT,
    defaultHelp: `${USBIP_PORT}; 0 for a private device`,
  }),
  allowUsers: option({
    flag: '--allow-users <who>',
    help: 'on the TCP ports: owner (you and root) or all',
    parse: (who: string) => parseChoice(who, ALLOWED_USERS),
    subject: 'the choice of users',
    defaultHelp: 'all; owner for a private device with your files',
  }),
  usbSpeed: option({
    flag: '--usb-speed <speed>',
    help: listed(USB_SPEEDS),
    parse: (speed: string) => parseChoice(speed, USB_SPEEDS),
    subject: 'the USB speed',
    defaultHelp: "the profile's",
  }),
  timing: option<boolean>({ flag: '--timing', help: "take as long as the profile's device would", default: false }),
  bus: option<Bus>({}),
  addDevices: option<readonly string[]>({
    flag: '--add-device <profile|ini>',
    help: 'a further device on the same USB bus',
    repeatable: true,
  }),
  udc: option<string>({ flag: '--udc <name>', help: "the gadget's controller", defaultHelp: 'the only free one' }),
  functionfs: option<string>({
    flag: '--functionfs <dir>',
    help: 'a FunctionFS mount for the gadget, which someone else prepared',
  }),
  serialPort: option<string>({
    flag: '--serial-port <path>',
    help: 'for the serial transport, such as /dev/ttyUSB0',
    ini: { section: 'SerialTransport', key: 'Port', read: readSerialPort },
  }),
  baudRate: option({
    flag: '--baud-rate <number>',
    help: "the serial port's speed",
    ini: { section: 'SerialTransport', key: 'BaudRate', read: ({ value }) => parseBaudRate(value) },
    parse: parseBaudRate,
    subject: 'the baud rate',
    default: DEFAULT_BAUD_RATE,
  }),
  announce: option<boolean>({
    flag: '--no-announce',
    help: 'send no SSDP, do not attach USB/IP here, and keep the gadget off the bus until plug',
    default: true,
  }),

  serial: option({
    flag: '--serial <name>',
    help: 'names this instance and sets its serial number',
    parse: (serial: string) => parseSerial(String(serial)),
    subject: 'the serial',
    default: '1',
  }),
  friendlyName: option({
    ini: { section: 'Device', key: 'FriendlyName', read: ({ text }) => parseString(text) },
    help: 'the text of DeviceFriendlyName',
    parse: parseString,
    defaultHelp: "the profile's",
  }),
  control: option<boolean>({
    flag: '--control',
    help: 'turn the test interface on',
    negatedHelp: 'turn the test interface off (the default)',
  }),
  controlPath: option<string>({
    flag: '--control-path <path>',
    help: 'turn it on, with the control pipe at this path',
  }),

  faults: option<readonly string[]>({
    flag: '--fault <rule>',
    help: "inject a fault, as in 'GetObject respond=DeviceBusy times=1'",
    repeatable: true,
  }),
  hostFailure: option({
    flag: '--host-failure <name>',
    help: `on the USB host: ${listed(HOST_FAILURES)}`,
    ini: { section: 'USBTransport', key: 'HostFailure', read: ({ value }) => parseHostFailure(value) },
    parse: parseHostFailure,
    subject: 'the host failure',
    default: 'none',
  }),
  quirks: option({
    flag: '--quirk <name>',
    help: 'misbehave as a real device does; `mtpsim quirks` lists them',
    repeatable: true,
    ini: {
      section: 'Device',
      key: 'Quirks',
      read: ({ value, place }) => quirkReferences(value, '[Device] Quirks', place),
    },
    parse: (names: List) => quirkReferences(names, 'the quirk'),
  }),
  plugins: option<DeviceOptions['plugins']>({ flag: '--plugin <file>', help: 'load a plug-in', repeatable: true }),
  scenario: option<string>({ flag: '--scenario <name|file>', help: 'play a scenario, and check its expectations' }),
  replay: option<string>({ flag: '--replay <file>', help: 'be the device that `mtpsim record` recorded' }),
  strict: option<boolean>({
    flag: '--strict',
    help: "report the initiator's mistakes, and fail the run on its errors",
  }),
  seed: option({
    flag: '--seed <number>',
    help: 'for all that is left to chance',
    parse: (seed: number | string) => parseInteger(String(seed), 0, Number.MAX_SAFE_INTEGER),
    subject: 'the seed',
    default: 0,
  }),

  trace: option<boolean>({ flag: '--trace', help: 'print each transaction on standard error', default: false }),
  traceFile: option<string>({
    flag: '--trace-file <file>',
    help: 'write each transaction to a .jsonl or .pcapng file',
  }),
  ui: option<boolean>({ flag: '--ui', help: 'serve the web page, on a free port of loopback' }),
  poll: option<boolean>({ flag: '--poll', help: 'spin instead of sleeping between requests', default: false }),
  clock: option<Clock>({ default: systemClock }),
  onWarning: option<Warn>({}),
} satisfies TableFor<DeviceOptions>;

export type OptionValues = ValuesOf<typeof OPTIONS>;

/** Flags that the library has no option for. A subcommand reads them from its `DeviceFlags`, as they were given. */
export const COMMAND_OPTIONS = {
  junit: option<string>({
    flag: '--junit <file>',
    help: 'write the checks of a scenario, a replay and strict mode as JUnit XML',
  }),
  usbfs: option<boolean>({
    flag: '--usbfs',
    help: 'give the command /dev/bus/usb, sysfs and udev, in place of the libusb stand-in; set-user-ID programs lose their privilege',
    commands: ['run', 'sweep', 'matrix', 'record'],
  }),
};
