/** Who may read and write what the device puts on the host. No copy is more open than its original. */
import { accessSync, constants, fchmodSync, fchownSync, fstatSync, type Stats } from 'node:fs';
import { Response } from '../../protocol/codes.ts';
import { Refusal } from '../refusal.ts';

/** Without a mode, the umask decides. */
export interface Permissions {
  readonly uid: number;
  readonly gid: number;
  readonly mode?: number | undefined;
}

const GROUP_BITS = 0o070;
const WRITE_BITS = 0o222;

export const isRoot = (): boolean => process.geteuid?.() === 0;

/** Set-user-ID and its like are not carried over to bytes that an initiator may have chosen. */
export const permissionsOf = ({ uid, gid, mode }: Stats): Permissions => ({ uid, gid, mode: mode & 0o777 });

/** Only root can give a file away, and some file systems have no owners or modes at all. */
function succeeds(change: () => void): boolean {
  try {
    change();
    return true;
  } catch {
    return false;
  }
}

export function applyPermissions(descriptor: number, { uid, gid, mode }: Permissions): void {
  const now = fstatSync(descriptor);
  if (now.uid !== uid) succeeds(() => fchownSync(descriptor, uid, -1));
  const hasGroup = now.gid === gid || succeeds(() => fchownSync(descriptor, -1, gid));
  if (mode === undefined) return;
  // If the group could not be kept, the new group gets no more access than "others" had.
  const allowed = hasGroup ? mode : mode & (~GROUP_BITS | (mode << 3));
  succeeds(() => fchmodSync(descriptor, allowed));
}

/**
 * An edit replaces the file, which needs only the folder's permission, so the file's own is checked here. A read-only
 * file is refused to root too.
 */
export function requireWritableFile(path: string, { mode }: Stats): void {
  if (!(mode & WRITE_BITS) || !succeeds(() => accessSync(path, constants.W_OK)))
    throw new Refusal(Response.AccessDenied, 'the file is read-only on the host');
}
