import type { Clock } from '../common/clock.ts';
import type { Random } from '../common/random.ts';
import type { CheckSource } from '../control/checks.ts';
import type { Caller, Command } from '../control/command.ts';
import type { CommandParams } from '../control/command-table.ts';
import type { PictureOptions } from '../extensions/capture/camera.ts';
import type { MethodHandler } from '../extensions/services/methods.ts';
import type { Profile } from '../profile/profile.ts';
import type { PropertyValue } from '../protocol/data-types.ts';
import type { ByteStream, Data } from '../protocol/messages.ts';
import type { Extension } from '../responder/extension.ts';
import type { Notices } from '../responder/hooks/hooks.ts';
import type {
  EventFilter,
  Interceptor,
  Normalizer,
  PluginObject,
  UsbBehaviour,
  UsbInterceptor,
} from '../responder/hooks/plugin-types.ts';
import type { OperationDefinition } from '../responder/operations/operation.ts';
import type { FaultEffect } from './fault-effect.ts';
import type { Quirk } from './quirk.ts';

/** Unregisters what a call registered. */
export type Undo = () => void;

/** The device, as one plug-in sees it. Whatever it registers applies from the next transaction on. */
export interface PluginDevice {
  readonly profile: Profile;
  /** Its port on its USB bus, from 1. */
  readonly busPort: number;
  readonly clock: Clock;
  /** This plug-in's own sequence, which is the same in every run with the same seed. */
  readonly random: Random;
  readonly hasTestInterface: boolean;
  /** The operations that DeviceInfo lists now. */
  readonly operations: readonly number[];

  /** Adds a listener. `Notices` lists the names. */
  on<Name extends keyof Notices>(name: Name, listener: (...args: Notices[Name]) => unknown): Undo;
  /** Makes the device accept requests in a form of its own, which strict mode then accepts too. */
  normalize(normalizer: Normalizer): Undo;
  /** Answers or alters transactions. Earlier plug-ins stand nearer to the initiator. */
  intercept(interceptor: Interceptor): Undo;
  /** Alters or drops the events that changes cause. */
  filterEvents(filter: EventFilter): Undo;
  /** Answers, alters or holds a USB host's transfers. */
  interceptUsb(interceptor: UsbInterceptor): Undo;
  /** Alters the USB device, from the next time that it is plugged in. */
  alterUsb(alter: (behaviour: UsbBehaviour) => UsbBehaviour): Undo;
  /** Adds operations, events and properties, which DeviceInfo then lists, with the callbacks that tie them together. */
  addExtension(extension: Extension): Undo;
  /** The operation appears in DeviceInfo, and under `name` in traces and fault rules. */
  addOperation(name: string, definition: OperationDefinition): Undo;
  /** Implements a method that the profile declares, by its service's name and its own. */
  addMethod(service: string, method: string, handler: MethodHandler): Undo;
  addCommand(command: Command): Undo;
  /** Adds an effect for fault rules. Undoing this clears the rules that use it. */
  addFaultEffect(effect: FaultEffect): Undo;
  /** Adds a quirk, which starts at once if the device was started with its name. Undoing this switches it off. */
  addQuirk(quirk: Quirk): Undo;
  /** Adds to the report, which decides the exit status of `run` and goes into `--junit`. */
  addChecks(source: CheckSource): Undo;
  /** Adds a key to the ready line and to `status`. */
  publish(key: string, value: unknown): void;
  /** Runs when the device stops, after the last connection has gone. */
  onStop(action: () => unknown): void;

  /** Runs a control command, given as a line, or as a name and its arguments. */
  command(line: string, params?: CommandParams, caller?: Caller): Promise<unknown>;
  /** Throws an InputError if the line is no command, or its words do not fit. Runs nothing. */
  validateCommand(line: string): void;
  /** Sends any event to every open session. */
  sendEvent(code: number, params?: readonly number[]): void;
  /** By handle, or by a path as commands take it. Undefined if there is none. */
  object(which: number | string): PluginObject | undefined;
  /** A file's bytes, or some of them. Each chunk is valid until the next is asked for. */
  read(handle: number, range?: { readonly offset?: number; readonly length?: number }): ByteStream;
  /** Writes over the start of a file, as the device itself would. What lies beyond the data stays. */
  overwrite(handle: number, data: Data): Promise<void>;
  /** Gives every object that is not being edited a new handle, and tells no initiator. */
  renumberObjects(): void;
  /** The present value of a device property. */
  property(code: number): PropertyValue;
  /** Sets a device property as the device itself would, whatever its form and whether or not it is writable. */
  setProperty(code: number, value: PropertyValue): void;
  /** Takes a picture, as the `capture` command does. Default: on the first storage that has room. */
  capture(storageId?: number): Promise<PluginObject>;
  /** The JPEG that the camera would take, which is saved nowhere. */
  drawPicture(options?: PictureOptions): Promise<Uint8Array>;
  /** The code for a name or a hex number, plug-ins' operations included. Throws an InputError otherwise. */
  operationCode(text: string): number;
  responseCode(text: string): number;
  eventCode(text: string): number;
  /** What an operation's declaration says. Undefined for one that the device knows nothing of. */
  operationSignature(
    code: number,
  ): Pick<OperationDefinition, 'params' | 'receives' | 'sends' | 'needsSession'> | undefined;
  warn(message: string): void;
}

export interface Plugin {
  readonly name: string;
  /** Called once for each device, before it listens. */
  setup(device: PluginDevice): unknown;
}

export const plugin = (name: string, setup: Plugin['setup']): Plugin => ({ name, setup });
