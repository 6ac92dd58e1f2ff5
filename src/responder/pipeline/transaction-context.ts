import type { Warn } from '../../common/errors.ts';
import { formatSize } from '../../common/parse.ts';
import { Response } from '../../protocol/codes.ts';
import { arraySize } from '../../protocol/data-types.ts';
import { MtpError } from '../../protocol/errors.ts';
import type { Stores } from '../../store/stores.ts';
import type { TypedValue } from '../../store/tree/store-object.ts';
import type { ConnectionContext, Context, DeviceContext } from '../operations/context.ts';
import { MAX_STORED_ARRAYS_SIZE, pastLimit } from '../operations/received-dataset.ts';
import type { Session } from '../session.ts';
import type { Transaction } from './transaction.ts';

export class TransactionContext implements Context {
  readonly transaction: Transaction;
  readonly signal: AbortSignal;
  readonly connection: ConnectionContext;
  readonly device: DeviceContext;
  readonly stores: Stores;
  readonly warn: Warn;
  #storedArraysSize = 0;

  constructor(transaction: Transaction) {
    this.transaction = transaction;
    this.signal = transaction.signal;
    this.connection = transaction.connection;
    this.device = transaction.device;
    this.stores = transaction.device.stores;
    this.warn = transaction.device.warn;
  }

  get session(): Session {
    if (!this.connection.session) throw new MtpError(Response.SessionNotOpen);
    return this.connection.session;
  }

  countListed(objects: number): void {
    if (this.transaction.pace) this.transaction.pace.listedObjects += objects;
  }

  requireRoomFor({ type, value }: TypedValue, response: number): void {
    this.#storedArraysSize += arraySize(type, value);
    if (this.#storedArraysSize > MAX_STORED_ARRAYS_SIZE)
      throw pastLimit(this, response, `one transaction may set up to ${formatSize(MAX_STORED_ARRAYS_SIZE)} of arrays`);
  }
}
