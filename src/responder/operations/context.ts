import { formatSize } from '../../common/parse.ts';
import { Response } from '../../protocol/codes.ts';
import { arraySize } from '../../protocol/data-types.ts';
import { MtpError } from '../../protocol/errors.ts';
import type { Stores } from '../../store/stores.ts';
import type { TypedValue } from '../../store/tree/store-object.ts';
import type { Connection } from '../pipeline/connection.ts';
import type { Session } from '../pipeline/session.ts';
import type { Transaction } from '../pipeline/transaction.ts';
import type { Responder } from '../responder.ts';
import { MAX_STORED_ARRAYS_SIZE } from './received-dataset.ts';

/** What an operation works with. */
export class Context {
  readonly transaction: Transaction;
  /** Also the origin of the changes that the operation makes. */
  readonly connection: Connection;
  readonly responder: Responder;
  readonly stores: Stores;
  #storedArraysSize = 0;

  constructor(transaction: Transaction) {
    this.transaction = transaction;
    this.connection = transaction.connection;
    this.responder = this.connection.responder;
    this.stores = this.responder.stores;
  }

  get session(): Session {
    if (!this.connection.session) throw new MtpError(Response.SessionNotOpen);
    return this.connection.session;
  }

  get signal(): AbortSignal {
    return this.transaction.signal;
  }

  /** The answer to a request that is past one of MtpSim's limits. A response code cannot say that, so a warning does. */
  pastLimit(response: number, cause: string): MtpError {
    this.responder.warn(`${this.transaction.operation} is refused: ${cause}`);
    return new MtpError(response);
  }

  /** Call for each property value that the operation is about to store. */
  requireRoomFor({ type, value }: TypedValue, response: number): void {
    this.#storedArraysSize += arraySize(type, value);
    if (this.#storedArraysSize > MAX_STORED_ARRAYS_SIZE)
      throw this.pastLimit(response, `one transaction may set up to ${formatSize(MAX_STORED_ARRAYS_SIZE)} of arrays`);
  }
}
