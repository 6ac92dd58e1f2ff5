/** Asks a device one query after another, and carries on whether it refuses, talks nonsense, hangs or drops the link. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { FixedReply, UsbIdentity } from '../../profile/profile.ts';
import { type Codec, decode } from '../../protocol/codec.ts';
import { Operation, operationCodes, Response, responseCodes } from '../../protocol/codes.ts';
import { MalformedError } from '../../protocol/errors.ts';
import { LinkError } from '../carrier.ts';
import type { Outcome } from '../client.ts';
import type { Source } from '../source.ts';

const ATTEMPTS_WHILE_BUSY = 4;
const BUSY_PAUSE_MILLISECONDS = 100;

/** A USB device takes some seconds to come back. */
const RECONNECTIONS = 20;
const RECONNECTION_PAUSE_MILLISECONDS = 500;

/** An operation that has cost the link this often is not tried again. */
const MAX_LINK_LOSSES = 3;

/** These say how things are at the moment, so a twin should not repeat them for ever. */
const PASSING: readonly number[] = [Response.DeviceBusy, Response.TransactionCancelled];

/** Their data holds nothing personal, so it can be kept as it came even when it cannot be read. */
const IMPERSONAL: readonly number[] = [
  Operation.GetObjectPropsSupported,
  Operation.GetObjectPropDesc,
  Operation.GetInterdependentPropDesc,
  Operation.GetServiceCapabilities,
  Operation.GetServicePropDesc,
];

/** What became of one operation's queries. */
interface Tally {
  asked: number;
  answered: number;
  losses: number;
  /** How many failed, by cause. */
  readonly failures: Map<string, number>;
  readonly replies: FixedReply[];
}

/** Their parameters are handles, which mean nothing to a twin. */
const ABOUT_OBJECTS: readonly number[] = [
  Operation.GetObjectHandles,
  Operation.GetObjectInfo,
  Operation.GetObjectPropValue,
];

/** An operation that was always refused in the same way needs only one entry. */
function condense({ asked, replies }: Tally): FixedReply[] {
  const [first] = replies;
  const isUniform = replies.every(({ response, data }) => response === first?.response && !data);
  return first && asked > 1 && replies.length === asked && isUniform ? [{ ...first, params: [] }] : replies;
}

export class Interview {
  /** How many have been opened. Handles do not outlive one (MTP 1.1 §3.4). */
  sessions = 0;
  readonly #open: () => Promise<Source>;
  readonly #patience: number;
  readonly #tallies = new Map<number, Tally>();
  #source: Source;

  /** `patience` is how many milliseconds a query may take. */
  constructor(source: Source, open: () => Promise<Source>, patience: number) {
    this.#source = source;
    this.#open = open;
    this.#patience = patience;
  }

  get usb(): UsbIdentity | undefined {
    return this.#source.usb;
  }

  /** The operations that the device has been seen to perform. */
  get performed(): number[] {
    return [...this.#tallies].filter(([, { answered }]) => answered > 0).map(([code]) => code);
  }

  /** What makes a twin fail the same queries in the same way. */
  get replies(): FixedReply[] {
    return [...this.#tallies].flatMap(([code, tally]) => (ABOUT_OBJECTS.includes(code) ? [] : condense(tally)));
  }

  get notes(): string[] {
    return [...this.#tallies].flatMap(([code, { asked, failures }]) =>
      [...failures].map(([cause, count]) => `${operationCodes.name(code)} ${cause} (${count} of ${asked}).`),
    );
  }

  async openSession(): Promise<void> {
    let { code } = await this.#insist(Operation.OpenSession, [1]);
    // On USB, a program that ended abruptly leaves its session behind.
    if (code === Response.SessionAlreadyOpen) {
      await this.#transact(Operation.CloseSession, []);
      ({ code } = await this.#insist(Operation.OpenSession, [1]));
    }
    if (code !== Response.OK && code !== Response.SessionAlreadyOpen)
      throw new LinkError(`the device refuses a session with ${responseCodes.name(code)}; unlock it and try again`);
    this.sessions++;
  }

  async end(): Promise<void> {
    if (this.sessions > 0) await this.#transact(Operation.CloseSession, []).catch(() => {});
    await this.#source.client.close();
  }

  /** Undefined if there is no usable answer. Rejects only if the device has gone for good. */
  async ask<Value>(codec: Codec<Value>, operation: number, ...params: number[]): Promise<Value | undefined> {
    const tally: Tally = this.#tallies.get(operation) ?? {
      asked: 0,
      answered: 0,
      losses: 0,
      failures: new Map(),
      replies: [],
    };
    this.#tallies.set(operation, tally);
    tally.asked++;
    const fail = (cause: string): undefined => void tally.failures.set(cause, (tally.failures.get(cause) ?? 0) + 1);

    const outcome = await this.#survive(operation, params, tally);
    if (!outcome) return fail('got no answer');
    const { code: response, data } = outcome;
    if (response !== Response.OK) {
      if (!PASSING.includes(response)) tally.replies.push({ operation, params, response });
      return fail(`was refused with ${responseCodes.name(response)}`);
    }
    tally.answered++;
    try {
      return decode(codec, data, { lenient: true });
    } catch (error) {
      if (!(error instanceof MalformedError)) throw error;
      if (IMPERSONAL.includes(operation)) tally.replies.push({ operation, params, response, data });
      return fail('gave a dataset that cannot be read');
    }
  }

  /** A query that costs the link gets one more chance, on a new link. */
  async #survive(operation: number, params: readonly number[], tally: Tally): Promise<Outcome | undefined> {
    const attempts = ABOUT_OBJECTS.includes(operation) ? 1 : 2;
    for (let attempt = 0; attempt < attempts && tally.losses < MAX_LINK_LOSSES; attempt++) {
      try {
        return await this.#insist(operation, params);
      } catch (error) {
        if (!(error instanceof LinkError)) throw error;
        tally.losses++;
        await this.#reconnect(`the device was lost during ${operationCodes.name(operation)} (${error.message})`);
      }
    }
    return undefined;
  }

  async #insist(operation: number, params: readonly number[]): Promise<Outcome> {
    for (let attempt = 1; ; attempt++) {
      const outcome = await this.#transact(operation, params);
      if (outcome.code !== Response.DeviceBusy || attempt === ATTEMPTS_WHILE_BUSY) return outcome;
      await sleep(attempt * BUSY_PAUSE_MILLISECONDS);
    }
  }

  #transact(operation: number, params: readonly number[]): Promise<Outcome> {
    return new Promise((resolve, reject) => {
      const silence = `no answer to ${operationCodes.name(operation)} came in ${this.#patience / 1000} s`;
      const timer = setTimeout(() => reject(new LinkError(silence)), this.#patience);
      this.#source.client
        .transact(operation, params)
        .then(resolve, reject)
        .finally(() => clearTimeout(timer));
    });
  }

  async #reconnect(loss: string): Promise<void> {
    for (let attempt = 1; attempt <= RECONNECTIONS; attempt++) {
      await this.#source.client.close();
      try {
        this.#source = await this.#open();
        return await this.openSession();
      } catch {
        await sleep(RECONNECTION_PAUSE_MILLISECONDS);
      }
    }
    throw new LinkError(`${loss}, and did not come back`);
  }
}
