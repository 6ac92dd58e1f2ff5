import { decode, type View } from '../../protocol/codec.ts';
import type { Message } from '../../protocol/messages.ts';
import type { Frame } from '../hooks/frames.ts';
import type { Hooks } from '../hooks/hooks.ts';
import type { DecodedRecord, RequestRecord, TransactionRecord } from '../hooks/records.ts';
import type { Context } from '../operations/context.ts';
import { BYTES, codecOf, type Layout, nameParams, param } from '../operations/operation.ts';
import type { Transaction } from './transaction.ts';
import { TransactionContext } from './transaction-context.ts';

/** A larger dataset is reported by its size alone. */
const MAX_DECODED_SIZE = 256 * 1024;
const BYTES_SHOWN = 512;

/** Records one transaction for the listeners. It is created only if there are any. */
export class Observation {
  readonly #transaction: Transaction;
  readonly #hooks: Hooks;
  readonly #time: number;
  /** The parameters as they arrived, before any plug-in altered them. */
  readonly #params: readonly number[];
  readonly #layout: Layout<string, Context> | undefined;
  readonly #kept: Buffer[] = [];
  #room: number;
  #sequence = 0;
  #response: Message | undefined;
  #received = 0;
  #sent = 0;

  constructor(transaction: Transaction) {
    const { hooks, clock, operations } = transaction.device;
    const signature = operations.signature(transaction.code);
    this.#transaction = transaction;
    this.#hooks = hooks;
    this.#time = clock.now();
    this.#params = transaction.params;
    this.#layout = signature?.receives ?? signature?.sends;
    this.#room = !hooks.has('decoded') ? 0 : this.#layout && this.#layout !== BYTES ? MAX_DECODED_SIZE : BYTES_SHOWN;
  }

  /** Call once the request's path is known. `dataset` is what was read to find the path. */
  begin(dataset: Uint8Array | undefined): void {
    this.#sequence = ++this.#hooks.sequence;
    if (this.#hooks.has('request')) this.#hooks.emit('request', this.#request(), this.#transaction);
    if (dataset) this.received(dataset);
  }

  received(bytes: Uint8Array): void {
    this.#received += bytes.length;
    this.#keep(bytes);
    this.#hooks.emit('received', bytes, this.#transaction);
  }

  sent(frame: Frame): void {
    if (frame.kind === 'response') this.#response = frame;
    if (frame.kind === 'data') {
      this.#sent += frame.bytes.length;
      this.#keep(frame.bytes);
    }
    this.#hooks.emit('frame', frame, this.#transaction);
  }

  end(): void {
    const transaction = this.#transaction;
    const response = this.#response;
    const record: TransactionRecord = {
      ...this.#request(),
      type: 'transaction',
      response: response ? transaction.device.names.responses.name(response.code) : null,
      responseCode: response?.code ?? null,
      responseParams: response?.params ?? [],
      bytesReceived: this.#received,
      bytesSent: this.#sent,
      duration: Math.round((transaction.device.clock.now() - this.#time) * 1000) / 1000,
      injected: transaction.marks,
      remarks: transaction.remarks,
    };
    this.#hooks.emit('transaction', record, transaction);
    if (this.#hooks.has('decoded')) this.#hooks.emit('decoded', this.#decode(record), transaction);
  }

  #request(): RequestRecord {
    const { connection, operation, code, transactionId, path } = this.#transaction;
    return {
      type: 'request',
      sequence: this.#sequence,
      time: Math.floor(this.#time),
      ...this.#transaction.device.recordedAs,
      connection: connection.id,
      transport: connection.transport,
      operation,
      code,
      transactionId,
      params: this.#params,
      path,
    };
  }

  #keep(bytes: Uint8Array): void {
    if (this.#room === 0) return;
    this.#kept.push(Buffer.from(bytes.subarray(0, this.#room)));
    this.#room = Math.max(0, this.#room - bytes.length);
  }

  #decode(record: TransactionRecord): DecodedRecord {
    const kinds = Object.entries(this.#transaction.device.operations.signature(record.code)?.params ?? {});
    const named = record.params.map((value, index): [string, View] => {
      const [name, kind] = kinds[index] ?? [`param${index + 1}`, param.flags];
      return [
        name,
        kind === param.deviceProperty && value <= 0xffff
          ? this.#transaction.device.names.deviceProperties.name(value)
          : kind.view(value),
      ];
    });
    const bytes = Buffer.concat(this.#kept);
    const isWhole = bytes.length > 0 && bytes.length === this.#received + this.#sent;
    return {
      ...record,
      arguments: Object.fromEntries(named),
      dataset: isWhole
        ? this.#view(
            bytes,
            kinds.map(([name]) => name),
          )
        : undefined,
      data: bytes.length > 0 ? bytes.toString('hex', 0, BYTES_SHOWN) : undefined,
    };
  }

  /** Data that is malformed, by mistake or by a fault, has no view. */
  #view(bytes: Uint8Array, names: readonly string[]): View | undefined {
    if (!this.#layout || this.#layout === BYTES) return undefined;
    try {
      const codec = codecOf(this.#layout, nameParams(names, this.#params), new TransactionContext(this.#transaction));
      return codec.view(decode(codec, bytes));
    } catch {
      return undefined;
    }
  }
}
