import { mkdirSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { extname, join, resolve } from 'node:path';
import {
  argument,
  command,
  InputError,
  type Plugin,
  type PluginConnection,
  type PluginDevice,
  parseChoice,
  parseFlag,
  plugin,
  type Undo,
} from 'mtpsim/plugin';
import { causeOf, otherDevices, quote, withContext } from '../../src/internal.ts';
import { writeJsonLines } from './json-lines.ts';
import { OutputFile } from './output-file.ts';
import { Pcapng } from './pcapng.ts';
import { printerFor } from './printer.ts';
import { capturePtpIp } from './ptpip-capture.ts';
import { printTrace } from './readable.ts';
import { saveData } from './saved-data.ts';
import { captureUsb } from './usbmon-capture.ts';

/** The trace's switches, as `trace` gives them. */
export interface TraceState {
  /** Whether the readable trace is printed. */
  trace: boolean;
  verbose: boolean;
  data: boolean;
  /** The folder that data phases are saved to. */
  save: string | null;
  file: string | null;
}

const isFlag = (text: string): boolean => /^(on|off|1|0|true|false|yes|no)$/i.test(text);

function traceToFile(
  device: PluginDevice,
  state: TraceState,
  path: string,
  present: Iterable<PluginConnection>,
): Undo[] {
  const ending = extname(path).toLowerCase();
  if (ending !== '.jsonl' && ending !== '.pcapng')
    throw new InputError(`the trace file ${quote(path)} must end in .jsonl or .pcapng`);
  const file = new OutputFile(path, device.warn);
  const write = (bytes: Uint8Array): void => file.write(bytes);
  const devices = [device, ...otherDevices(device).added()];
  if (ending === '.jsonl')
    return [...devices.flatMap((each) => writeJsonLines(each, state, write)), () => file.close()];
  const capture = new Pcapng(write);
  return [
    ...capturePtpIp(device, capture, present),
    ...devices.flatMap((each) => captureUsb(each, capture)),
    () => file.close(),
  ];
}

/** `on` alone makes a private folder, since the data is the stores' content. */
function folderFor(setting: string): string {
  try {
    if (isFlag(setting)) return mkdtempSync(join(tmpdir(), 'MtpSim-'));
    mkdirSync(setting, { recursive: true });
    return resolve(setting);
  } catch (error) {
    throw new InputError(`cannot make the folder ${quote(setting)}: ${causeOf(error)}`);
  }
}

/** It listens to no transaction until a switch is on. */
export const tracePlugin: Plugin = plugin('trace', (device) => {
  const state: TraceState = { trace: false, verbose: true, data: false, save: null, file: null };
  const connections = new Set<PluginConnection>();
  device.on('attach', (connection) => connections.add(connection));
  device.on('detach', (connection) => connections.delete(connection));
  const outputs = new Map<string, Undo[]>();
  const replace = (output: string, undos: Undo[]): void => {
    for (const undo of outputs.get(output) ?? []) undo();
    outputs.set(output, undos);
  };
  const isOff = (setting: string): boolean => isFlag(setting) && !parseFlag(setting);

  const switches = {
    trace(setting: string): void {
      state.trace = parseFlag(setting);
      replace('print', state.trace ? printTrace(device, state, printerFor(process.stderr)) : []);
    },
    verbose(setting: string): void {
      state.verbose = parseFlag(setting);
    },
    data(setting: string): void {
      state.data = parseFlag(setting);
    },
    save(setting: string): void {
      state.save = isOff(setting) ? null : folderFor(setting);
      replace('save', state.save ? saveData(device, state.save) : []);
    },
    file(setting: string): void {
      if (isFlag(setting) && !isOff(setting)) throw new InputError('trace file needs a path, or off');
      replace('file', isOff(setting) ? [] : traceToFile(device, state, setting, connections));
      state.file = isOff(setting) ? null : resolve(setting);
    },
  };

  device.addCommand(
    command({
      name: 'trace',
      summary: 'Show the switches, or set one: on|off, verbose on|off, data on|off, save on|off|FOLDER, file PATH|off',
      arguments: { switch: argument.optional(), setting: argument.optional() },
      run({ switch: name, setting }) {
        if (name !== undefined && setting === undefined && isFlag(name)) switches.trace(name);
        else if (name !== undefined)
          switches[withContext(undefined, 'trace:', () => parseChoice(name, ['verbose', 'data', 'save', 'file']))](
            setting ?? 'on',
          );
        return { ...state };
      },
    }),
  );
  device.onStop(() => {
    for (const output of outputs.keys()) replace(output, []);
  });
});
