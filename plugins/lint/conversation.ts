import {
  type Frame,
  type Irregularity,
  Operation,
  operationCodes,
  type PluginDevice,
  type PluginTransaction,
  type RequestRecord,
} from 'mtpsim/plugin';
import { CapabilityWatcher } from './capabilities.ts';
import type { Findings } from './findings.ts';
import { HandleWatcher, mayHoldHandles } from './handles.ts';
import { requestWatcher } from './requests.ts';
import type { RuleName } from './rules.ts';
import { SessionWatcher } from './sessions.ts';
import { Step, type Watcher } from './step.ts';
import { UploadWatcher } from './uploads.ts';

export const WIRE_RULES = {
  malformed: 'bad-framing',
  missingData: 'data-phase',
  unexpectedData: 'data-phase',
  shortPacket: 'early-short-packet',
  noZeroLengthPacket: 'missing-zero-length-packet',
  earlyRequest: 'overlapping-transactions',
  unreadReply: 'overlapping-transactions',
  withdrawnRequest: undefined,
} as const satisfies Record<Irregularity['kind'], RuleName | undefined>;

/** Follows one connection, and shows each of its transactions to the rules. */
export class Conversation {
  readonly sessions = new SessionWatcher();
  readonly handles = new HandleWatcher();
  readonly #device: PluginDevice;
  readonly #findings: Findings;
  readonly #watchers: readonly Watcher[];
  /** The one in progress, or else the last. */
  #step: Step | undefined;
  /** About what has no line in the trace, or one that is printed already. The next transaction carries it. */
  #lateRemark: string | undefined;

  constructor(device: PluginDevice, findings: Findings) {
    this.#device = device;
    this.#findings = findings;
    this.#watchers = [this.sessions, new CapabilityWatcher(device), requestWatcher, this.handles, new UploadWatcher()];
  }

  request(request: RequestRecord, transaction: PluginTransaction): void {
    if (this.#lateRemark) transaction.remark(this.#lateRemark);
    this.#lateRemark = undefined;
    // Once a rule, so that the remarks of an endless data phase are bounded too.
    const broken = new Set<RuleName>();
    const step = new Step(request, transaction, this.#device, (rule, message, section) => {
      if (broken.has(rule)) return;
      broken.add(rule);
      const remark = this.#findings.add(rule, message, request, section);
      transaction.remark(remark);
      if (rule === WIRE_RULES.noZeroLengthPacket) this.#lateRemark = `just before: ${remark}`;
    });
    this.#step = step;
    for (const watcher of this.#watchers) watcher.requested?.(step);
  }

  received(count: number): void {
    if (this.#step) this.#step.received += count;
  }

  sent(frame: Frame): void {
    const step = this.#step;
    if (!step || step.response) return;
    const { code } = step.request;
    if (frame.kind === 'data') step.send(frame.bytes, code === Operation.GetDeviceInfo || mayHoldHandles(code));
    // A reply that a plug-in framed by itself cannot be followed.
    if (frame.kind === 'raw') this.handles.learn(undefined);
    if (frame.kind !== 'response') return;
    step.response = frame;
    for (const watcher of this.#watchers) watcher.answered?.(step, frame);
  }

  irregular({ kind, cause, request }: Irregularity, connection: number): void {
    const [rule, step] = [WIRE_RULES[kind], this.#step];
    if (!rule || kind === 'malformed') this.sessions.loseCount();
    // An initiator that gives up on a device that misbehaves is not to blame.
    const isExcused = step?.isDisturbed || (kind === 'earlyRequest' && step?.response);
    if (!rule || (rule === 'overlapping-transactions' && isExcused)) return;

    const isOutside = request || (kind === 'malformed' && step?.response);
    if (step && !isOutside) {
      step.complain(rule, cause);
      return;
    }
    const culprit = request && { operation: operationCodes.name(request.code), transactionId: request.transactionId };
    this.#lateRemark = `just before: ${this.#findings.add(rule, cause, { connection, ...culprit })}`;
  }
}
