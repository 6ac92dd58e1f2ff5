import type { PluginDevice, PluginTransaction, Reply } from 'mtpsim/plugin';

/** The text of a rule's settings. */
export interface EffectSettings {
  /** What follows the effect's own `=`. */
  readonly value: string | undefined;
  /** A byte offset in the data phase's payload, in whichever direction it goes. */
  readonly at: number | undefined;
  readonly params: readonly number[];
}

/** One rule meeting one transaction. */
export interface Shot {
  readonly transaction: PluginTransaction;
  readonly device: PluginDevice;
  /** Aborts when the rule is cleared. */
  readonly cleared: AbortSignal;
  /** Call at the moment the fault happens, which counts the hit. False if the rule is used up or gone by then. */
  fire(): boolean;
}

export type Apply = (shot: Shot, next: () => Promise<Reply>) => Promise<Reply>;

export interface Effect {
  readonly name: string;
  /** How it is written. */
  readonly usage: string;
  readonly summary: string;
  readonly value: 'required' | 'optional' | 'none';
  readonly takesOffset?: true;
  readonly mostParams?: number;
  readonly usbOnly?: true;
  /** Throws an InputError for a bad value. */
  prepare(settings: EffectSettings): Apply;
}
