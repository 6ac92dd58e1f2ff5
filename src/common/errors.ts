import { printable } from './text.ts';

/** A place in a user's file. */
export interface Place {
  readonly file: string;
  readonly line?: number | undefined;
}

export function withPlace(place: Place | undefined, message: string): string {
  if (!place) return message;
  return `${printable(place.file)}${place.line === undefined ? '' : `:${place.line}`}: ${message}`;
}

/** The user gave a bad option, file or command. The message is all they need, so no stack trace is shown. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly place: Place | undefined;

  constructor(message: string, place?: Place) {
    super(withPlace(place, message));
    this.place = place;
  }
}

/** The input was fine, but this machine cannot do it: a port is taken, a module is missing. */
export class EnvironmentError extends Error {
  override readonly name = 'EnvironmentError';
}

/** Runs a parser that knows nothing of files, and tells the user where its input came from. */
export function at<T>(place: Place | undefined, subject: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    if (error instanceof InputError && !error.place) throw new InputError(`${subject} ${error.message}`, place);
    throw error;
  }
}

export type Warn = (message: string) => void;

export const MAX_WARNINGS = 100;

/** A file of the wrong kind would otherwise get a warning for each of its lines. */
export function sparingly(warn: Warn, file: string): Warn {
  let count = 0;
  return (message) => {
    if (++count <= MAX_WARNINGS) warn(message);
    else if (count === MAX_WARNINGS + 1) warn(withPlace({ file }, 'further warnings about this file are not shown'));
  };
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** The `errno` name of a failed system call. */
export function errnoOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'it does not exist',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of its path is not a folder',
  EEXIST: 'a file of that name is in the way',
  ENOTEMPTY: 'the folder is not empty on the host',
  ELOOP: 'its links form a loop',
  ENOSPC: 'the disk is full',
  EROFS: 'the file system is read-only',
};

/** Why a system call failed, in words. */
export const causeOf = (error: unknown): string => CAUSES[errnoOf(error) ?? ''] ?? printable(messageOf(error));
