import type { Data, Message } from '../../protocol/messages.ts';
import type { HookedTransaction } from '../hooks/hooks.ts';
import type { WireFilter } from '../hooks/plugin-types.ts';
import type { ConnectionContext } from '../operations/context.ts';
import type { Pace } from '../timing/pace.ts';
import type { PipelineDevice } from './pipeline-device.ts';

/** One request, on its way through the device. */
export class Transaction implements HookedTransaction {
  readonly device: PipelineDevice;
  readonly connection: ConnectionContext;
  readonly code: number;
  readonly transactionId: number;
  params: readonly number[];
  data: Data | undefined;
  path: string | undefined;
  pace: Pace | undefined;
  readonly signal: AbortSignal;
  readonly marks: string[] = [];
  readonly remarks: string[] = [];
  readonly wireFilters: WireFilter[] = [];
  readonly actions: (() => void)[] = [];

  constructor(
    device: PipelineDevice,
    connection: ConnectionContext,
    request: Message,
    data: Data | undefined,
    signal: AbortSignal,
  ) {
    this.device = device;
    this.connection = connection;
    this.code = request.code;
    this.transactionId = request.transactionId;
    this.params = request.params;
    this.data = data;
    this.signal = signal;
  }

  get operation(): string {
    return this.device.names.operations.name(this.code);
  }

  mark(what: string): void {
    if (!this.marks.includes(what)) this.marks.push(what);
  }

  remark(text: string): void {
    this.remarks.push(text);
  }

  alterWire(filter: WireFilter): void {
    this.wireFilters.push(filter);
  }

  afterwards(action: () => void): void {
    this.actions.push(action);
  }
}
