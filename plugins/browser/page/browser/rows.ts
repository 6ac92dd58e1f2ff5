/** The tree as the list shows it. */
import type { ServiceEntry, StoreEntry } from 'mtpsim/plugin';
import { isFolder, storePath, type TreeNode, tree } from './tree.ts';

const SERVICES: TreeNode = { path: 'services', name: 'Services' };

export interface Rows {
  readonly nodes: readonly TreeNode[];
  readonly depths: readonly number[];
}

const storeNode = ({ storageId, description }: StoreEntry): TreeNode => ({
  path: storePath(storageId),
  name: description,
  storageId,
});

function serviceNode(service: ServiceEntry): TreeNode {
  const { name, serviceId, storageId } = service;
  const place = storageId === 0 ? { path: `service ${serviceId}` } : { path: storePath(storageId), storageId };
  return { ...place, name, service, parentPath: SERVICES.path };
}

/** The filter hides files only, so that what it finds can still be reached. */
export function rowsOf(stores: readonly StoreEntry[], services: readonly ServiceEntry[]): Rows {
  const nodes: TreeNode[] = [];
  const depths: number[] = [];
  const wanted = tree.filter.trim().toLowerCase();
  const add = (node: TreeNode, depth: number): void => {
    if (wanted && node.entry?.folder === false && !node.name.toLowerCase().includes(wanted)) return;
    nodes.push(node);
    depths.push(depth);
    if (isFolder(node)) for (const child of tree.listing(node.path)?.nodes ?? []) add(child, depth + 1);
  };
  for (const store of stores) if (!store.service) add(storeNode(store), 0);
  if (services.length > 0) add(SERVICES, 0);
  for (const service of services) add(serviceNode(service), 1);
  return { nodes, depths };
}
