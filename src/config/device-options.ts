/// <reference types="w3c-web-usb" preserve="true" />
/**
 * The library's options, written out so that editors show their comments, which docs/library.md repeats. The compiler
 * holds these types to the tables in option-table.ts and store-options.ts.
 */
import type { Clock } from '../common/clock.ts';
import type { Warn } from '../common/errors.ts';
import type { Plugin } from '../plugin-api/plugin.ts';
import type { UsbSpeed } from '../profile/profile.ts';
import type { StoreMode, WatchMode } from '../profile/store-settings.ts';
import type { AllowedUsers } from '../transport/owner-only.ts';
import type { HostFailure } from '../transport/usb/bus/kernel-state.ts';

/** Text or bytes; or a size, for a file whose bytes are computed. A path that ends in `/` is an empty folder. */
export type FileContent = string | Uint8Array | { readonly size: number | string };

export interface ContentOptions {
  /** Content, by path inside the store. A file is text, bytes or `{ size }`; a path that ends in `/` is a folder. */
  readonly files?: Readonly<Record<string, FileContent>> | undefined;
  /** Rules as for the INI file's `Generate`, such as `DCIM/IMG_{0001..0500}.JPG 2MB`. */
  readonly generate?: string | readonly string[] | undefined;
}

/** The keys of a `[StoreN]` section. */
export interface StoreOptions extends ContentOptions {
  /** A host folder. */
  readonly root?: string | undefined;
  /** Default: `write` for a folder alone, else `ephemeral`. */
  readonly mode?: StoreMode | undefined;
  readonly id?: number | undefined;
  readonly capacity?: number | string | undefined;
  readonly description?: string | undefined;
  readonly removable?: boolean | undefined;
  readonly allowFormat?: boolean | undefined;
}

export interface RunOptions {
  /** As `mtpsim run --usbfs`. */
  readonly usbfs?: boolean | undefined;
  readonly cwd?: string | undefined;
  /** Added to this process's variables and the device's. */
  readonly env?: Readonly<Record<string, string>> | undefined;
  /** Kills the command, and rejects with the signal's reason. */
  readonly signal?: AbortSignal | undefined;
}

export interface RunResult {
  /** As a shell gives it: 127 if there is no such command, and 128 + N after signal N. */
  readonly status: number;
  readonly stdout: string;
  readonly stderr: string;
}

/** A USB bus that several devices share. */
export interface Bus {
  /** Stands in for `navigator.usb`, with every device on the bus. */
  webusb(): USB;
  /** The variables with which a child process finds every device through libusb, and the first one's control pipe. */
  environment(): Promise<Record<string, string>>;
  /** Runs a command that finds every device on the bus, as `mtpsim run` does. */
  run(command: readonly string[], options?: RunOptions): Promise<RunResult>;
  /** Stops every device on it. Calling it again does no harm. */
  stop(): Promise<void>;
}

/** `files` and `generate` go into the first store. */
export interface DeviceOptions extends ContentOptions {
  /** An INI file. The library reads none unless told to. The other options beat it. */
  readonly config?: string | undefined;
  /** A file, or the name or `VID:PID` of a device that is shipped or in the user's catalogue. Default: `generic`. */
  readonly profile?: string | undefined;
  /** Host folders, or whole descriptions. Default: one empty, ephemeral store. */
  readonly stores?: readonly (string | StoreOptions)[] | undefined;
  /** Changes to every store go to a scratch overlay, and nothing is saved. */
  readonly ephemeral?: boolean | undefined;
  /** Every store refuses changes. */
  readonly readOnly?: boolean | undefined;
  /** The folder where edited properties, references and persistent IDs are saved. Default: they are not. */
  readonly state?: string | undefined;
  /** How changes in host folders are noticed. `poll` is for bind mounts, network folders and Windows. Default: `native`. */
  readonly watch?: WatchMode | undefined;
  /** A name or a list, as for `--transport`. Default: none, so that no socket is opened. */
  readonly transport?: string | readonly string[] | undefined;
  /** Where to listen. Default: loopback, on IPv4 and IPv6. */
  readonly host?: string | undefined;
  /** For PTP/IP. Default: a free one. */
  readonly port?: number | undefined;
  /** For USB/IP. Default: a free one. */
  readonly usbipPort?: number | undefined;
  /** Which users of this machine may use the TCP ports. `owner`, on Linux only, is this user and root. Default: `all`. */
  readonly allowUsers?: AllowedUsers | undefined;
  /** The speed of the USB device. Default: the profile's. */
  readonly usbSpeed?: UsbSpeed | undefined;
  /** Transactions and their data take as long as on the profile's device, by `clock`. */
  readonly timing?: boolean | undefined;
  /** What `startBus` gave. Default: a bus of its own. */
  readonly bus?: Bus | undefined;
  /** Profiles or INI files of further devices on the same bus, which start and stop with this one. */
  readonly addDevices?: readonly string[] | undefined;
  /** The gadget's controller. Default: the only free one. */
  readonly udc?: string | undefined;
  /** A FunctionFS mount for the gadget, which someone else has prepared and will bind. */
  readonly functionfs?: string | undefined;
  /** For the serial transport: a path such as `/dev/ttyUSB0`, or `COM3`. */
  readonly serialPort?: string | undefined;
  /** The serial port's speed. Default: 115200. */
  readonly baudRate?: number | undefined;
  /** False, as under `/m`: no SSDP, USB/IP does not attach itself to this machine, and the gadget waits for `plug`. */
  readonly announce?: boolean | undefined;
  /** Spins instead of sleeping between requests, as under `/c`. */
  readonly poll?: boolean | undefined;
  /** Turns the test interface on: the control pipe, and the vendor operations that set faults. */
  readonly control?: boolean | undefined;
  /** Where the control pipe is. Giving it turns the test interface on. */
  readonly controlPath?: string | undefined;
  /** Fault rules. */
  readonly faults?: readonly string[] | undefined;
  /** A failure on the host's side, which programs meet through libusb or usbfs. Default: `none`. */
  readonly hostFailure?: HostFailure | undefined;
  /** Names from `mtpsim quirks`. They add to those of the profile and the INI file. */
  readonly quirks?: readonly string[] | undefined;
  /** Plug-ins, their modules' paths, or built-in names. */
  readonly plugins?: readonly (Plugin | string)[] | undefined;
  /** A shipped scenario's name, or a file. The other options beat it. `report` says how it went. */
  readonly scenario?: string | undefined;
  /** A recording to replay. */
  readonly replay?: string | undefined;
  /** Checks the initiator against the specification. `report` gives its mistakes. */
  readonly strict?: boolean | undefined;
  /** For everything that is left to chance. Default: 0. */
  readonly seed?: number | undefined;
  /** Prints each transaction on standard error. */
  readonly trace?: boolean | undefined;
  /** A `.jsonl` or `.pcapng` file. */
  readonly traceFile?: string | undefined;
  /** Serves the web page, on a free port of loopback. */
  readonly ui?: boolean | undefined;
  /** Names the instance, and sets the serial number. */
  readonly serial?: string | undefined;
  /** The text of DeviceFriendlyName. Default: the profile's. */
  readonly friendlyName?: string | undefined;
  /** The source of time. Default: the system's clock. */
  readonly clock?: Clock | undefined;
  /** Takes each warning. Default: a line on standard error. */
  readonly onWarning?: Warn | undefined;
}
