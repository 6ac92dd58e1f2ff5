import type { StoreEntry } from 'mtpsim/plugin';
import { act } from '../actions.ts';
import { hex, sizeText, visible } from '../text.ts';
import { Button } from './controls.tsx';

function stateOf({ inserted, rootMissing, mode }: StoreEntry): string {
  if (rootMissing) return 'folder missing';
  if (!inserted) return 'ejected';
  return mode === 'write' ? 'write-through' : mode;
}

export const StoreBadge = ({ store }: { readonly store: StoreEntry }) => <span class="badge">{stateOf(store)}</span>;

export function Storage({ store }: { readonly store: StoreEntry }) {
  const { storageId, description, inserted, capacity, free, root, rootMissing } = store;
  const id = hex(storageId, 8);
  return (
    <fieldset class="storage" aria-label={`Storage ${id}`}>
      <div class="inline">
        <strong>{visible(description)}</strong>
        <span class="code muted">{id}</span>
        <StoreBadge store={store} />
        <span class="spacer" />
        <Button onClick={() => act(inserted ? 'eject' : 'insert', { store: id })}>
          {inserted ? 'Eject' : 'Insert'}
        </Button>
      </div>
      <progress aria-label="Used space" max={capacity || 1} value={capacity - free} />
      <div class="muted">
        {rootMissing
          ? 'Unavailable until its folder is back'
          : `${sizeText(capacity - free)} used, ${sizeText(free)} free of ${sizeText(capacity)}`}
      </div>
      {root && <div class="muted code">{visible(root)}</div>}
    </fieldset>
  );
}
