import { causeOf } from '../common/errors.ts';
import { Response } from '../protocol/codes.ts';
import { MtpError } from '../protocol/errors.ts';

/** An initiator gets only the response code. A user who gave a command is also told the reason. */
export class Refusal extends MtpError {
  readonly reason: string;
  /** The object that was refused, if the request was about several. */
  readonly path: string | undefined;

  constructor(code: number, reason: string, path?: string) {
    super(code);
    this.reason = reason;
    this.path = path;
  }
}

/** For responses that have only one cause. */
const REASONS: Readonly<Record<number, string>> = {
  [Response.StoreFull]: 'the store has too little room',
  [Response.ObjectTooLarge]: 'the store takes no file of this size',
  [Response.StoreReadOnly]: 'the store is read-only',
  [Response.StoreNotAvailable]: 'the store is locked or ejected, or its folder is missing',
  [Response.InvalidObjectHandle]: 'it no longer exists',
};

/** Why a store refused, in words. Undefined if the response code is all that is known. */
export function reasonFor(error: unknown): string | undefined {
  if (error instanceof Refusal) return error.reason;
  return error instanceof MtpError ? REASONS[error.code] : causeOf(error);
}

export const BEING_EDITED = 'an initiator is editing it';
