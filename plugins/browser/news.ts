import type { ObjectEntry, PluginDevice } from 'mtpsim/plugin';
import type { Journal } from './journal.ts';
import type { Cursor, News, ObjectNews } from './messages.ts';

/** Few enough that writing them keeps no transaction waiting for long. */
const ROWS_AT_ONCE = 2000;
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
  if (row >= rows.end && tick === journal.tick) await journal.nextNews(HEARTBEAT);
  const until = Math.min(Math.max(row, rows.start) + ROWS_AT_ONCE, rows.end);
  const handles = [...new Set(changes.slice(change))];
  const isComplete = change >= changes.start && handles.every((handle) => handle !== null);
  return {
    cursor: { row: until, change: changes.end, tick: journal.tick },
    oldestRow: rows.start,
    rows: rows.slice(row, until),
    hasMore: until < rows.end,
    pending: journal.pending,
    objects: isComplete ? await Promise.all(handles.map((handle) => objectNews(device, handle))) : null,
  };
}
