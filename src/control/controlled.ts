import type { Responder } from '../responder/responder.ts';
import type { TransportName } from '../transport/registry.ts';
import type { HostFailure } from '../transport/usb/bus/kernel-state.ts';
import type { Check } from './checks.ts';
import type { CommandTable } from './command-table.ts';
import type { History } from './history.ts';

/** Where each running transport, the control pipe and the page can be reached. */
export type Endpoints = Readonly<Record<string, unknown>>;

/** What the commands need of a running device. */
export interface Controlled {
  readonly serial: string;
  /** The device's port on its USB bus, from 1. */
  readonly port: number;
  readonly bus: { readonly members: readonly Controlled[] };
  readonly responder: Responder;
  readonly commands: CommandTable;
  readonly history: History;
  readonly isPlugged: boolean;
  readonly transportNames: readonly TransportName[];
  readonly endpoints: Endpoints;
  readonly hasTestInterface: boolean;
  /** Aborts when the device begins to stop. */
  readonly stopping: AbortSignal;
  /** Spins instead of sleeping while there is nothing to do. */
  isPolling: boolean;
  hostFailure: HostFailure;
  plug(): Promise<void>;
  unplug(): Promise<void>;
  useTransports(names: readonly TransportName[]): Promise<void>;
  setTestInterface(isOn: boolean): Promise<void>;
  report(): Promise<Check[]>;
  stop(): Promise<void>;
}
