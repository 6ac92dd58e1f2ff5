import type { ServiceEntry, StoreEntry } from 'mtpsim/plugin';
import { useEffect, useMemo } from 'preact/hooks';
import { useCommand } from '../actions.ts';
import type { PanelProps } from '../app.tsx';
import { useObserved } from '../observable.ts';
import { Button, FilePicker, Filter } from '../widgets/controls.tsx';
import { Storage } from '../widgets/storage.tsx';
import { type RowAttributes, VirtualList } from '../widgets/virtual-list.tsx';
import { ObjectDetails, ServiceDetails } from './details.tsx';
import { addFolder, download, drop, remove, rename, upload } from './editing.ts';
import { activate, TreeRow } from './row.tsx';
import { rowsOf } from './rows.ts';
import { isFolder, selection, storePath, type TreeNode, tree } from './tree.ts';

let hasOpenedStores = false;

/** Not before the panel is first shown, since listing a folder gives out its handles. */
function openStores(stores: readonly StoreEntry[]): void {
  if (!hasOpenedStores) for (const store of stores) if (!store.service) tree.open(storePath(store.storageId));
  hasOpenedStores = true;
}

const HEADER = (
  <div class="row">
    <span>Name</span>
    <span class="end">Size</span>
    <span>Format</span>
    <span class="wide">Modified</span>
    <span class="end wide">Handle</span>
  </div>
);

export function BrowserPanel({ status: { stores } }: PanelProps) {
  const { version, filter } = useObserved(tree);
  const selectedPath = useObserved(selection).value;
  const services = useCommand<ServiceEntry[]>('services');
  const { nodes, depths } = useMemo(() => rowsOf(stores, services ?? []), [version, stores, services]);
  const selected = useMemo(() => nodes.findIndex(({ path }) => path === selectedPath), [nodes, selectedPath]);
  useEffect(() => openStores(stores), [stores]);
  const storeOf = (node: TreeNode | undefined) => stores.find(({ storageId }) => storageId === node?.storageId);
  const node = nodes[selected];
  const store = storeOf(node);
  const target = storeOf(node ?? nodes[0]) && (node ?? nodes[0]);

  async function removeSelected(): Promise<void> {
    if (!node) return;
    const heir =
      nodes.find(({ parentPath }, index) => index > selected && parentPath === node.parentPath) ?? nodes[selected - 1];
    if (await remove(node, store)) selection.set(heir?.path);
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (!node) return;
    const isOpen = tree.listing(node.path) !== undefined;
    const actions: Record<string, () => unknown> = {
      ArrowRight: () =>
        isOpen ? selection.set(nodes[selected + 1]?.path ?? node.path) : isFolder(node) && tree.open(node.path),
      ArrowLeft: () => (isOpen ? tree.close(node.path) : selection.set(node.parentPath ?? node.path)),
      Enter: () => activate(node),
      F2: () => rename(node),
      Delete: () => event.repeat || removeSelected(),
    };
    if (actions[event.key]) event.preventDefault();
    actions[event.key]?.();
  }

  const dropZone: RowAttributes = {
    onDrop: ({ dataTransfer }) => target && dataTransfer && drop(target, dataTransfer),
  };
  return (
    <>
      <div class="toolbar">
        <Filter label="Filter files" value={filter} onInput={(text) => tree.setFilter(text)} />
        <span class="divider" />
        <FilePicker label="Upload…" multiple disabled={!target} onPick={(files) => target && upload(target, files)} />
        <Button disabled={!target} onClick={() => target && addFolder(target)}>
          New folder
        </Button>
        <span class="divider" />
        <Button title="Key: Enter" disabled={!node?.entry || node.entry.folder} onClick={() => node && download(node)}>
          Download
        </Button>
        <Button title="Key: F2" disabled={!node?.entry} onClick={() => node && rename(node)}>
          Rename
        </Button>
        <Button title="Key: Delete" disabled={!node?.entry} onClick={removeSelected}>
          Delete
        </Button>
      </div>
      <div class="split" {...dropZone}>
        <VirtualList
          role="tree"
          label="Objects"
          header={HEADER}
          empty="This device has no storage."
          count={nodes.length}
          selected={selected}
          selectedKey={node?.path}
          onSelect={(index) => selection.set(nodes[index]?.path)}
          onKeyDown={onKeyDown}
          row={(index, attributes) => {
            const each = nodes[index] as TreeNode;
            return (
              <TreeRow
                key={each.path}
                node={each}
                depth={depths[index] ?? 0}
                store={storeOf(each)}
                attributes={attributes}
              />
            );
          }}
        />
        <aside aria-label="Details">
          {node?.entry ? (
            <ObjectDetails key={node.path} node={node} entry={node.entry} />
          ) : node?.service ? (
            <ServiceDetails key={node.path} service={node.service} />
          ) : store ? (
            <Storage store={store} />
          ) : (
            <div class="empty">
              Select an object to see its properties.
              <br />
              Drop files on a folder to upload them.
            </div>
          )}
        </aside>
      </div>
    </>
  );
}
