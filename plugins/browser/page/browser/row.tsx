import type { StoreEntry } from 'mtpsim/plugin';
import { useState } from 'preact/hooks';
import { counted, dateText, sizeText, visible } from '../text.ts';
import { Icon } from '../widgets/controls.tsx';
import { StoreBadge } from '../widgets/storage.tsx';
import type { RowAttributes } from '../widgets/virtual-list.tsx';
import { download, drop } from './editing.ts';
import { useThumbnail } from './thumbnail.ts';
import { isFolder, type TreeNode, tree } from './tree.ts';

/** Opens or closes a folder, and downloads a file. */
export function activate(node: TreeNode): void {
  if (!isFolder(node)) download(node);
  else if (tree.listing(node.path)) tree.close(node.path);
  else tree.open(node.path);
}

interface Props {
  readonly node: TreeNode;
  readonly depth: number;
  readonly store: StoreEntry | undefined;
  readonly attributes: RowAttributes;
}

export function TreeRow({ node, depth, store, attributes }: Props) {
  const { entry, name, service } = node;
  const listing = tree.listing(node.path);
  const thumbnail = useThumbnail(entry);
  const [isTarget, setIsTarget] = useState(false);
  const contents = listing && (listing.isComplete ? counted(listing.nodes.length, 'item') : 'listing…');
  const icon = entry ? (entry.folder ? 'folder' : 'file') : store && !service ? 'store' : 'service';
  const all: RowAttributes = {
    ...attributes,
    'aria-label': visible(name),
    'aria-level': depth + 1,
    'aria-expanded': isFolder(node) ? listing !== undefined : undefined,
    onDblClick: () => activate(node),
    onDragOver: () => setIsTarget(store !== undefined),
    onDragLeave: () => setIsTarget(false),
    onDrop(event) {
      event.preventDefault();
      event.stopPropagation();
      setIsTarget(false);
      if (store && event.dataTransfer) drop(node, event.dataTransfer);
    },
  };
  const twisty: RowAttributes = { onClick: () => activate(node), onDblClick: (event) => event.stopPropagation() };
  return (
    <div
      class={`row${isTarget ? ' target' : ''}${store?.inserted === false || store?.rootMissing ? ' muted' : ''}`}
      {...all}
    >
      <span class="name" style={{ paddingLeft: `${depth * 16 + 2}px` }}>
        {isFolder(node) ? (
          <div class="twisty" {...twisty}>
            <Icon name="chevron" />
          </div>
        ) : (
          <div class="twisty" />
        )}
        {thumbnail ? <img class="icon" src={thumbnail} alt="" /> : <Icon name={icon} />}
        <span>{visible(name)}</span>
        {icon === 'store' && store && <StoreBadge store={store} />}
        {service?.abstract && <span class="badge">abstract</span>}
        {service?.present === false && <span class="badge">absent</span>}
      </span>
      <span class="muted end">{entry && !entry.folder ? sizeText(entry.size) : contents}</span>
      <span class="muted">{entry?.format}</span>
      <span class="muted wide">{entry && dateText(entry.modified)}</span>
      <span class="muted end wide">{entry?.handle}</span>
    </div>
  );
}
