/** The tree as the list shows it. */
import type { StoreEntry } from 'mtpsim/plugin';
import { serviceOf } from '../widgets/storage.tsx';
import { isFolder, storeNode, type TreeNode, tree } from './tree.ts';

export const SERVICES: TreeNode = { path: 'services', name: 'Services' };

export interface Rows {
  readonly nodes: readonly TreeNode[];
  readonly depths: readonly number[];
}

/** The filter hides files only, so that what it finds can still be reached. */
export function rowsOf(stores: readonly StoreEntry[]): Rows {
  const nodes: TreeNode[] = [];
  const depths: number[] = [];
  const wanted = tree.filter.trim().toLowerCase();
  const add = (node: TreeNode, depth: number): void => {
    if (wanted && !isFolder(node) && !node.name.toLowerCase().includes(wanted)) return;
    nodes.push(node);
    depths.push(depth);
    if (isFolder(node)) for (const child of tree.listing(node.path)?.nodes ?? []) add(child, depth + 1);
  };
  const services = stores.filter(serviceOf);
  for (const store of stores) if (!serviceOf(store)) add(storeNode(store, store.description), 0);
  if (services.length > 0) add(SERVICES, 0);
  for (const store of services) add(storeNode(store, serviceOf(store) ?? '', SERVICES.path), 1);
  return { nodes, depths };
}
