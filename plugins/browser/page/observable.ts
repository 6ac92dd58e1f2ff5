import { useLayoutEffect, useState } from 'preact/hooks';

/** State that outlives the components that show it. */
export class Observable {
  version = 0;
  readonly #listeners = new Set<(version: number) => void>();

  subscribe(listener: (version: number) => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  changed(): void {
    this.version++;
    for (const listener of this.#listeners) listener(this.version);
  }
}

export class Cell<Value> extends Observable {
  value: Value;

  constructor(value: Value) {
    super();
    this.value = value;
  }

  set(value: Value): void {
    if (value === this.value) return;
    this.value = value;
    this.changed();
  }
}

/** Renders the component again whenever the state changes. */
export function useObserved<State extends Observable>(state: State): State {
  const [, setVersion] = useState(state.version);
  useLayoutEffect(() => state.subscribe(setVersion), [state]);
  return state;
}
