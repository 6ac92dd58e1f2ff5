import { errnoOf } from '../../common/errors.ts';
import { Response } from '../../protocol/codes.ts';
import { MtpError } from '../../protocol/errors.ts';

const RESPONSES: Readonly<Record<string, number>> = {
  ENOSPC: Response.StoreFull,
  EDQUOT: Response.StoreFull,
  EFBIG: Response.ObjectTooLarge,
  EROFS: Response.StoreReadOnly,
  ENOENT: Response.InvalidObjectHandle,
  ENOTDIR: Response.InvalidObjectHandle,
  EACCES: Response.AccessDenied,
  EPERM: Response.AccessDenied,
  EEXIST: Response.AccessDenied,
  ENOTEMPTY: Response.AccessDenied,
  EISDIR: Response.AccessDenied,
  ELOOP: Response.AccessDenied,
  EXDEV: Response.AccessDenied,
  ENAMETOOLONG: Response.AccessDenied,
  EBUSY: Response.DeviceBusy,
  EMFILE: Response.DeviceBusy,
  ENFILE: Response.DeviceBusy,
};

/** What a device would answer if its own file system failed in this way. */
export const responseToHostError = (error: unknown): number | undefined => RESPONSES[errnoOf(error) ?? ''];

/** Undefined for an error that is neither a response nor the host's, and so is a bug. */
export const responseTo = (error: unknown): number | undefined =>
  error instanceof MtpError ? error.code : responseToHostError(error);
