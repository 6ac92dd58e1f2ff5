/** Follows the device by long polling. The tab asks for more only when it has dealt with the last. */
import type { Cursor, News, Vocabulary } from '../messages.ts';
import { pulse } from './actions.ts';
import { Refusal, request, withQuery } from './api.ts';
import { tree } from './browser/tree.ts';
import { Cell } from './observable.ts';
import { log } from './trace/log.ts';

/** Milliseconds. */
const BETWEEN_POLLS = 100;
const BETWEEN_PULSES = 300;
const BETWEEN_RETRIES = 1000;
const PATIENCE = 20_000;

export const isReachable = new Cell(true);

const pause = (milliseconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, milliseconds));

let isPulseDue = false;

function pulseSoon(): void {
  if (document.hidden || isPulseDue) return;
  isPulseDue = true;
  setTimeout(() => {
    isPulseDue = false;
    pulse.changed();
  }, BETWEEN_PULSES);
}

/** A new run has taken this port. If it is the same instance, its token follows from its nonce: see address.ts. */
async function moveToNewRun(key: string): Promise<void> {
  const bytes = (text: string): Uint8Array<ArrayBuffer> => new TextEncoder().encode(text);
  const signer = await crypto.subtle.importKey('raw', bytes(key), { name: 'HMAC', hash: 'SHA-256' }, false, ['sign']);
  const digest = await crypto.subtle.sign('HMAC', signer, bytes(await request<string>('/nonce')));
  const token = [...new Uint8Array(digest, 0, 16)].map((byte) => byte.toString(16).padStart(2, '0')).join('');
  await request(`/${token}/vocabulary`);
  location.replace(`/${token}/${location.hash}`);
}

export async function follow({ key }: Vocabulary): Promise<never> {
  let cursor: Cursor = { row: 0, change: -1, tick: -1 };
  for (;;) {
    try {
      const news = await request<News>(withQuery('news', cursor), { signal: AbortSignal.timeout(PATIENCE) });
      cursor = news.cursor;
      log.take(news);
      // A listing may have failed while the device was away.
      tree.take(isReachable.value ? news.objects : null);
      isReachable.set(true);
      pulseSoon();
      if (!news.hasMore) await pause(BETWEEN_POLLS);
    } catch (error) {
      isReachable.set(false);
      if (error instanceof Refusal && error.status === 403) await moveToNewRun(key).catch(() => {});
      await pause(BETWEEN_RETRIES);
    }
  }
}
