import { setImmediate as nextTurn } from 'node:timers/promises';
import type { LocalListener } from '../common/local-socket.ts';
import type { CommandTable } from '../control/command-table.ts';
import { openControlPipe } from '../control/control-pipe.ts';

/** A device's control pipe, which may be opened and closed any number of times. */
export class ControlListener {
  /** The pipe's path, while it is open. */
  path: string | undefined;
  readonly #commands: CommandTable;
  #pipe: Promise<LocalListener> | undefined;
  /** Settles when the last pipe has let go of its path. */
  #closed: Promise<void> = Promise.resolve();

  constructor(commands: CommandTable) {
    this.#commands = commands;
  }

  async open(path: string): Promise<string> {
    this.#pipe ??= this.#closed.then(() => openControlPipe(path, this.#commands));
    try {
      this.path = (await this.#pipe).path;
      return this.path;
    } catch (error) {
      this.#pipe = undefined;
      throw error;
    }
  }

  /** Waits a turn first, so that a client who asked for this over the pipe still gets its answer. */
  close(): Promise<void> {
    const pipe = this.#pipe;
    this.#pipe = this.path = undefined;
    if (pipe)
      this.#closed = pipe.then(
        (listener) => nextTurn().then(() => listener.close()),
        () => {},
      );
    return this.#closed;
  }
}
