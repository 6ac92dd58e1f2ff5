/** All that an operation of the engine may use. It names no class of the pipeline, so operations depend on none. */

import type { Clock } from '../../common/clock.ts';
import type { Warn } from '../../common/errors.ts';
import type { Profile } from '../../profile/profile.ts';
import type { DeviceInfo } from '../../protocol/datasets.ts';
import type { Stores } from '../../store/stores.ts';
import type { Change, Origin } from '../../store/tree/changes.ts';
import type { TypedValue } from '../../store/tree/store-object.ts';
import type { DeviceProperties } from '../device-properties.ts';
import type { Extension } from '../extension.ts';
import type { HookedTransaction } from '../hooks/hooks.ts';
import type { PluginConnection } from '../hooks/plugin-types.ts';
import type { ChangeRecord } from '../hooks/records.ts';
import type { Formats } from '../objects/formats.ts';
import type { Session } from '../session.ts';
import { declaringFor, type OperationContext, type OperationDefinition } from './operation.ts';

/** What all sessions share. */
export interface DeviceContext {
  readonly profile: Profile;
  readonly clock: Clock;
  readonly warn: Warn;
  readonly stores: Stores;
  readonly formats: Formats;
  readonly properties: DeviceProperties;
  readonly extensions: { readonly all: readonly EngineExtension[] };
  deviceInfo(): DeviceInfo;
  /** Ends every session and whatever goes on in the background. All but `origin` get DeviceReset. */
  endSessions(origin: Origin): Promise<void>;
  dropConnections(): Promise<void>;
}

/** The initiator that asked. It is also the origin of the changes that the operation makes. */
export interface ConnectionContext extends PluginConnection {
  readonly session: Session | undefined;
  /** Aborts when the link has gone. */
  readonly closed: AbortSignal;
  openSession(id: number): void;
  endSession(): void;
  /** Sends an event, if a session is open and DeviceInfo lists the event. */
  notify(code: number, params?: readonly number[], transactionId?: number): void;
}

export interface Context extends OperationContext {
  readonly transaction: HookedTransaction;
  readonly device: DeviceContext;
  readonly stores: Stores;
  readonly connection: ConnectionContext;
  readonly session: Session;
  /** Call with the number of objects in a listing, each of which takes time under `--timing`. */
  countListed(objects: number): void;
  /** Call for each property value that the operation is about to store. */
  requireRoomFor(value: TypedValue, response: number): void;
}

/** A change as plug-ins get it, plus the details that only built-in extensions get. */
export interface StoreChange {
  readonly record: ChangeRecord;
  readonly change: Change;
  readonly origin: Origin;
}

export type EngineOperation = OperationDefinition<Context>;
export type EngineExtension = Extension<Context, StoreChange>;

export const operation = declaringFor<Context>();
