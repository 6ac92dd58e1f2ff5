import { join } from 'node:path';
import type { PluginDevice, PluginTransaction, Undo } from 'mtpsim/plugin';
import { OutputFile } from './output-file.ts';

/** Writes each data phase to a file of its own, named as the original's were. */
export function saveData(device: PluginDevice, folder: string): Undo[] {
  const sequences = new WeakMap<PluginTransaction, number>();
  const files = new Map<PluginTransaction, OutputFile>();
  const write = (bytes: Uint8Array, transaction: PluginTransaction): void => {
    const sequence = sequences.get(transaction);
    if (sequence === undefined) return;
    const name = `MtpSim-${process.pid}-${String(sequence).padStart(6, '0')}-${transaction.operation.replace(/\W/g, '')}.bin`;
    const file = files.get(transaction) ?? new OutputFile(join(folder, name), device.warn);
    files.set(transaction, file);
    file.write(bytes);
  };
  return [
    device.on('request', ({ sequence }, transaction) => sequences.set(transaction, sequence)),
    device.on('received', write),
    device.on('frame', (frame, transaction) => frame.kind === 'data' && write(frame.bytes, transaction)),
    device.on('transaction', (_, transaction) => {
      files.get(transaction)?.close();
      files.delete(transaction);
    }),
    () => {
      for (const file of files.values()) file.close();
    },
  ];
}
