/** The open folders. Each is listed once, a page at a time, and then follows the device's changes one by one. */
import type { ObjectEntry, ServiceEntry } from 'mtpsim/plugin';
import type { ObjectNews } from '../../messages.ts';
import { complain } from '../actions.ts';
import { command, Refusal } from '../api.ts';
import { Cell, Observable } from '../observable.ts';
import { hex } from '../text.ts';

/** Few enough that listing them keeps no transaction waiting for long. */
const PAGE = 4000;

export interface TreeNode {
  /** As commands take it. */
  readonly path: string;
  readonly name: string;
  /** Absent for a store, a service, and the heading of the services. */
  readonly entry?: ObjectEntry;
  /** Of the folder or store that holds it. */
  readonly parentPath?: string;
  /** Absent where there can be no objects. */
  readonly storageId?: number;
  readonly service?: ServiceEntry;
}

interface Listing {
  /** Folders first, then by name. */
  nodes: TreeNode[];
  isComplete: boolean;
}

export const storePath = (storageId: number): string => `${hex(storageId, 8)}:`;
export const isFolder = ({ entry, storageId }: TreeNode): boolean => entry?.folder ?? storageId !== undefined;

function objectNode(entry: ObjectEntry, parentPath: string): TreeNode {
  const name = entry.path.replace(/^(.*\/|[^:]+:)/s, '');
  return { path: `@${entry.handle}`, name, entry, parentPath, storageId: entry.storageId };
}

const byName = new Intl.Collator('en', { numeric: true }).compare;
const order = (left: TreeNode, right: TreeNode): number =>
  Number(isFolder(right)) - Number(isFolder(left)) || byName(left.name, right.name);

function placeFor(nodes: readonly TreeNode[], node: TreeNode): number {
  let [low, high] = [0, nodes.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (order(nodes[middle] as TreeNode, node) <= 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

class Tree extends Observable {
  filter = '';
  readonly #listings = new Map<string, Listing>();
  /** Everything in the listings, by path. */
  readonly #nodes = new Map<string, TreeNode>();
  /** Listings and changes take turns, so that an older one never undoes a newer one. */
  #turn = Promise.resolve();
  #isStale = false;

  listing(path: string): Readonly<Listing> | undefined {
    return this.#listings.get(path);
  }

  setFilter(filter: string): void {
    this.filter = filter;
    this.changed();
  }

  open(path: string): void {
    if (this.#listings.has(path)) return;
    const listing: Listing = { nodes: [], isComplete: false };
    this.#listings.set(path, listing);
    this.changed();
    this.#inTurn(async () => {
      const refusal = await this.#list(path, listing);
      if (refusal) complain(refusal.message);
    });
  }

  close(path: string): void {
    for (const node of this.#listings.get(path)?.nodes ?? []) {
      this.#nodes.delete(node.path);
      if (this.#listings.has(node.path)) this.close(node.path);
    }
    this.#listings.delete(path);
    this.changed();
  }

  /** Null: anything may have changed. */
  take(news: readonly ObjectNews[] | null): void {
    if (news?.length === 0 || this.#isStale) return;
    this.#isStale = news === null;
    this.#inTurn(() => (news ? this.#apply(news) : this.#listAgain()));
  }

  #inTurn(work: () => void | Promise<void>): void {
    this.#turn = this.#turn.then(work).then(() => this.changed(), reportError);
  }

  #apply(news: readonly ObjectNews[]): void {
    const outdated = new Set(news.flatMap(({ handle }) => this.#nodes.get(`@${handle}`) ?? []));
    for (const parentPath of new Set([...outdated].map((node) => node.parentPath ?? ''))) {
      const listing = this.#listings.get(parentPath);
      if (listing) listing.nodes = listing.nodes.filter((node) => !outdated.has(node));
    }
    for (const { handle, now } of news) {
      const path = `@${handle}`;
      const node = now && objectNode(now.entry, now.parent === 0 ? storePath(now.entry.storageId) : `@${now.parent}`);
      const siblings = node && this.#listings.get(node.parentPath ?? '')?.nodes;
      if (node && siblings) {
        siblings.splice(placeFor(siblings, node), 0, node);
        this.#nodes.set(path, node);
      } else {
        this.#nodes.delete(path);
        if (this.#listings.has(path)) this.close(path);
      }
    }
  }

  async #listAgain(): Promise<void> {
    this.#isStale = false;
    for (const [path, listing] of this.#listings) await this.#list(path, listing);
  }

  /** A folder that cannot be listed is closed. */
  async #list(path: string, listing: Listing): Promise<Refusal | undefined> {
    const found = new Map<number, TreeNode>();
    try {
      for (let offset = 0; ; ) {
        const page = await command<ObjectEntry[]>('ls', { path, offset, limit: PAGE });
        if (this.#listings.get(path) !== listing) return undefined;
        // Pages overlap by one. If these two do not, deletions have moved some entries in front of this one.
        const hasGap = offset > 0 && !found.has(page[0]?.handle ?? 0);
        for (const entry of hasGap ? [] : page) found.set(entry.handle, objectNode(entry, path));
        const isLast = !hasGap && page.length < PAGE;
        if (isLast || (offset === 0 && !listing.isComplete)) this.#show(listing, [...found.values()], isLast);
        if (isLast) return undefined;
        offset = Math.max(0, offset + (hasGap ? -PAGE / 2 : PAGE - 1));
      }
    } catch (error) {
      if (!(error instanceof Refusal)) return undefined;
      this.close(path);
      return error;
    }
  }

  #show(listing: Listing, nodes: TreeNode[], isComplete: boolean): void {
    for (const { path } of listing.nodes) this.#nodes.delete(path);
    for (const node of nodes) this.#nodes.set(node.path, node);
    Object.assign(listing, { nodes: nodes.sort(order), isComplete });
    this.changed();
  }
}

export const tree = new Tree();

/** The selected node's path. It is apart from the tree, so that moving it does not lay out the rows again. */
export const selection = new Cell<string | undefined>(undefined);
