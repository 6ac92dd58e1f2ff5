import type { ObjectEntry, PluginDevice } from 'mtpsim/plugin';
import type { Journal } from './journal.ts';
import type { Cursor, News, ObjectNews } from './messages.ts';

/** Rows, and changes: few enough that writing them keeps no transaction waiting for long. */
const AT_ONCE = 2000;
/** An answer comes at least this often, upon which the page looks at what has no notice, such as the fault rules. */
const HEARTBEAT = 1000;

async function objectNews(device: PluginDevice, handle: number): Promise<ObjectNews> {
  const parent = device.object(handle)?.parent;
  if (parent === undefined) return { handle };
  const [entry] = (await device.command('ls', { path: `@${handle}`, self: true })) as [ObjectEntry];
  return { handle, now: { parent, entry } };
}

/** What a tab has yet to read. With nothing to tell, it first waits for something. */
export async function newsSince(device: PluginDevice, journal: Journal, { row, change, tick }: Cursor): Promise<News> {
  const { rows, changes } = journal;
  if (row >= rows.end && change >= changes.end && tick === journal.tick) await journal.nextNews(HEARTBEAT);
  const handles = [...new Set(changes.slice(change, change + AT_ONCE))];
  const isComplete = change >= changes.start && handles.every((handle) => handle !== null);
  const cursor = {
    row: Math.min(Math.max(row, rows.start) + AT_ONCE, rows.end),
    change: isComplete ? Math.min(change + AT_ONCE, changes.end) : changes.end,
    tick: journal.tick,
  };
  return {
    cursor,
    oldestRow: rows.start,
    rows: rows.slice(row, cursor.row),
    hasMore: cursor.row < rows.end || cursor.change < changes.end,
    pending: journal.pending,
    objects: isComplete ? await Promise.all(handles.map((handle) => objectNews(device, handle))) : null,
  };
}
