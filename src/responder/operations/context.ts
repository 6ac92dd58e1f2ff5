import { Response } from '../../protocol/codes.ts';
import { MtpError } from '../../protocol/errors.ts';
import type { Stores } from '../../store/stores.ts';
import type { Connection } from '../pipeline/connection.ts';
import type { Session } from '../pipeline/session.ts';
import type { Transaction } from '../pipeline/transaction.ts';
import type { Responder } from '../responder.ts';

/** What an operation works with. */
export class Context {
  readonly transaction: Transaction;
  /** Also the origin of the changes that the operation makes. */
  readonly connection: Connection;
  readonly responder: Responder;
  readonly stores: Stores;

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
}
