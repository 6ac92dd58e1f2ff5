/** What the user does to objects. The tree learns the outcome as it learns of any change. */
import type { ObjectEntry, StoreEntry } from 'mtpsim/plugin';
import { act, attempt, complain, tell } from '../actions.ts';
import { command, request, withQuery } from '../api.ts';
import { counted, visible } from '../text.ts';
import { ask } from '../widgets/dialog.tsx';
import { isFolder, selection, type TreeNode, tree } from './tree.ts';

const quoted = (name: string): string => `“${visible(name)}”`;

/** Where something new goes when this node is its target. */
const folderFor = (node: TreeNode): string => (isFolder(node) ? node.path : (node.parentPath ?? ''));

function reveal(folder: string, { handle }: ObjectEntry): void {
  tree.open(folder);
  selection.set(`@${handle}`);
}

export function download({ entry }: TreeNode): void {
  if (entry && !entry.folder)
    Object.assign(document.createElement('a'), {
      href: withQuery('content', { handle: entry.handle }),
      download: '',
    }).click();
}

export async function rename({ path, name, entry }: TreeNode): Promise<void> {
  const value = entry && (await ask({ title: `Rename ${quoted(name)}`, verb: 'Rename', name }));
  if (value && value !== name) await act('set', { path, property: 'ObjectFileName', value });
}

/** Returns whether it has gone. */
export async function remove({ path, name, entry }: TreeNode, store: StoreEntry | undefined): Promise<boolean> {
  if (!entry) return false;
  const warning = `This deletes ${entry.folder ? 'the folder and all that is in it' : 'the file'} from ${visible(store?.root ?? '')} on this computer. It cannot be undone.`;
  if (
    store?.mode === 'write' &&
    (await ask({ title: `Delete ${quoted(name)}?`, warning, verb: 'Delete' })) === undefined
  )
    return false;
  return (await act('rm', { path })) !== undefined;
}

export async function addFolder(target: TreeNode): Promise<void> {
  const name = await ask({ title: 'New folder', verb: 'Create', name: 'New folder' });
  const entry = name && (await act<ObjectEntry>('add', { path: `${folderFor(target)}/${name}/` }));
  if (entry) reveal(folderFor(target), entry);
}

export async function upload(target: TreeNode, files: readonly File[]): Promise<void> {
  const folder = folderFor(target);
  let done = 0;
  for (const file of files) {
    const { name } = file;
    const isTaken = await command('ls', { path: `${folder}/${name}`, self: true }).then(Boolean, () => false);
    const question = {
      title: `Replace ${quoted(name)}?`,
      warning: 'Its present content will be lost.',
      verb: 'Replace',
    };
    if (isTaken && (await ask(question)) === undefined) continue;
    tell(`Uploading ${quoted(name)}…`);
    const address = withQuery('content', { folder, name, ...(isTaken && { replace: 1 }) });
    const entry = await attempt(request<ObjectEntry>(address, { method: 'PUT', body: file }));
    if (!entry) return;
    reveal(folder, entry);
    tell(`Uploaded ${counted(++done, 'file')}.`);
  }
}

export function drop(target: TreeNode, { items, files }: DataTransfer): void {
  if ([...items].some((item) => item.webkitGetAsEntry()?.isDirectory))
    complain('A folder cannot be dropped; drop the files in it.');
  else void upload(target, [...files]);
}
