import { responseCodes } from './codes/response.ts';

/** An operation failed with this response. */
export class MtpError extends Error {
  override readonly name = 'MtpError';
  readonly code: number;
  readonly params: readonly number[];

  constructor(code: number, params: readonly number[] = []) {
    super(responseCodes.name(code));
    this.code = code;
    this.params = params;
  }
}

/** The peer sent bytes that do not have the layout they must have. */
export class MalformedError extends Error {
  override readonly name = 'MalformedError';
}
