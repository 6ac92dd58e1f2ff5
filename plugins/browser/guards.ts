/** The page can change files on the host, so only the holder of its address may reach it, and no other site. */
import { timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { LOOPBACK } from './address.ts';

export class HttpError extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self' data:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
];

/** On every response. */
export const SAFETY_HEADERS: Readonly<Record<string, string>> = {
  'Content-Security-Policy': POLICY.join('; '),
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-store',
};

/** For bytes that are not ours: no browser shows or runs them, whatever they hold. The name is as in RFC 8187. */
export function downloadHeaders(name: string): Record<string, string> {
  const encoded = encodeURIComponent(name).replace(/['()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
  return {
    'Content-Type': 'application/octet-stream',
    'Content-Disposition': `attachment; filename*=UTF-8''${encoded}`,
    'Content-Security-Policy': "default-src 'none'; sandbox",
  };
}

/** Host defeats DNS rebinding. Its port is not checked, so that the page works through a forwarded one. */
export function requireOwnSite({ headers: { host = '', origin } }: IncomingMessage): void {
  if (![LOOPBACK, 'localhost'].includes(host.replace(/:\d+$/, '')))
    throw new HttpError(403, `the page is served only as ${LOOPBACK} or localhost`);
  if (origin !== undefined && origin !== `http://${host}`) throw new HttpError(403, 'other sites may not use the page');
}

export function requireToken(given: string, token: string): void {
  const [left, right] = [Buffer.from(given), Buffer.from(token)];
  if (left.length !== right.length || !timingSafeEqual(left, right))
    throw new HttpError(403, 'open the whole address that mtpsim printed; it is new in each run');
}
