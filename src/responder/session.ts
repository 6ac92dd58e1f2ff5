import { messageOf, type Warn } from '../common/errors.ts';
import type { Content } from '../store/content/content.ts';
import type { PluginSession, SessionState } from './hooks/plugin-types.ts';
import { PendingUpload } from './pending-upload.ts';

/** What the device remembers of one initiator between its transactions (MTP 1.1 §4.4). */
export class Session implements PluginSession {
  readonly id: number;
  readonly pendingUpload = new PendingUpload();
  /** The files that this session is editing, by handle. Only this session sees the uncommitted changes. */
  readonly workingCopies = new Map<number, { readonly content: Content }>();
  readonly #warn: Warn;
  readonly #states = new Map<object, unknown>();
  readonly #endings = new Set<() => unknown>();

  constructor(id: number, warn: Warn) {
    this.id = id;
    this.#warn = warn;
  }

  state<Value>(kind: SessionState<Value>): Value {
    if (!this.#states.has(kind)) {
      const value = kind.create();
      this.#states.set(kind, value);
      this.onEnd(() => kind.end?.(value));
    }
    return this.#states.get(kind) as Value;
  }

  /** Runs `action` when the session ends. Returns a function that unregisters it. */
  onEnd(action: () => unknown): () => void {
    this.#endings.add(action);
    return () => void this.#endings.delete(action);
  }

  /** Drops whatever is unfinished. */
  end(): void {
    this.pendingUpload.clear();
    for (const action of this.#endings) void this.#attempt(action);
    this.#endings.clear();
  }

  /** A plug-in's failure must not keep the rest of the session from ending. */
  async #attempt(action: () => unknown): Promise<void> {
    try {
      await action();
    } catch (error) {
      this.#warn(`the state of session ${this.id} failed to end: ${messageOf(error)}`);
    }
  }
}
