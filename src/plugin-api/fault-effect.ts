import type { PluginTransaction } from '../responder/hooks/plugin-types.ts';
import type { Reply } from '../responder/pipeline/reply.ts';
import type { PluginDevice } from './plugin.ts';

/** What a fault rule does to the transactions that it selects, as `delay` in `GetObject delay=2s times=1`. */
export interface FaultEffect {
  readonly name: string;
  /** How a rule writes it, as in `delay=TIME [at=OFFSET]`. An error message shows this. */
  readonly usage: string;
  readonly summary: string;
  /** Whether `=VALUE` follows the name. */
  readonly value: 'required' | 'optional' | 'none';
  /** Whether a rule may give `at=OFFSET`. */
  readonly takesOffset?: boolean;
  /** How many numbers a rule may give in `params=`. Default: none. */
  readonly maxParams?: number;
  /** Its rules then select only the transactions that come over USB. */
  readonly usbOnly?: boolean;
  /** The only operations that its rules can name, and all that `*` then matches. Default: any. */
  readonly operations?: readonly number[];
  /** Its rules' `path=` and `size=` then choose objects and not transactions: the handler asks `selects` about each. */
  readonly perObject?: boolean;
  /** Throws an InputError for a bad value. It is also called just to check a rule, so it must change nothing. */
  prepare(settings: FaultSettings, device: PluginDevice): FaultHandler;
}

/** What a rule gives to its effect. */
export interface FaultSettings {
  /** The text after the effect's own `=`. */
  readonly value: string | undefined;
  /** A byte offset in the data phase's payload, in either direction. */
  readonly at: number | undefined;
  readonly params: readonly number[];
}

/** Runs for each transaction that the rule selects. As in an interceptor, `next` runs the operation. */
export type FaultHandler = (fault: FaultContext, next: () => Promise<Reply>) => Reply | Promise<Reply>;

/** One rule, applied to one transaction. */
export interface FaultContext {
  readonly transaction: PluginTransaction;
  readonly device: PluginDevice;
  /** Aborts when the rule is cleared. */
  readonly cleared: AbortSignal;
  /** Whether the object matches the rule's `path=` and `size=`. */
  selects(handle: number): boolean;
  /**
   * Call just before injecting the fault: it counts the hit and marks the trace. Inject nothing if it returns false,
   * which means that the rule has been used up or cleared in the meantime.
   */
  fire(): boolean;
}
