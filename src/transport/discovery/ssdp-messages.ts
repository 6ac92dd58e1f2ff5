/** SSDP as a device speaks it: UPnP Device Architecture 1.0 §1.1 and §1.2. No I/O. */
import { DEVICE_TYPE, SERVICE_TYPE } from './description.ts';

export const SSDP = { host: '239.255.255.250', port: 1900 } as const;
export const LIFETIME_SECONDS = 1800;

export interface Advertisement {
  /** `uuid:…` */
  readonly udn: string;
  /** The URL of the description. */
  readonly location: string;
  readonly server: string;
}

const HOST = `${SSDP.host}:${SSDP.port}`;

const targetsOf = (udn: string): string[] => ['upnp:rootdevice', udn, DEVICE_TYPE, SERVICE_TYPE];
const usn = (udn: string, target: string): string => (target === udn ? udn : `${udn}::${target}`);

const message = (start: string, headers: Readonly<Record<string, string>>): string =>
  [start, ...Object.entries(headers).map(([name, value]) => `${name}: ${value}`.trimEnd()), '', ''].join('\r\n');

const whereabouts = ({ location, server }: Advertisement): Record<string, string> => ({
  'CACHE-CONTROL': `max-age=${LIFETIME_SECONDS}`,
  LOCATION: location,
  SERVER: server,
});

export function notifications(advertisement: Advertisement, kind: 'alive' | 'byebye'): string[] {
  const { udn } = advertisement;
  const details = kind === 'alive' ? whereabouts(advertisement) : {};
  return targetsOf(udn).map((NT) =>
    message('NOTIFY * HTTP/1.1', { HOST, ...details, NT, NTS: `ssdp:${kind}`, USN: usn(udn, NT) }),
  );
}

/** Returns no replies if the datagram is not a valid search, or searches for something else. */
export function searchReplies(advertisement: Advertisement, datagram: string): string[] {
  if (!/^M-SEARCH \* HTTP\/1\.1\r?\n/.test(datagram)) return [];
  const header = (name: string): string => new RegExp(`^${name}:(.*)`, 'im').exec(datagram)?.[1]?.trim() ?? '';
  // A search that is sent to one device has no MX (version 1.1, §1.3.2).
  const lacksDelay = header('HOST').startsWith(SSDP.host) && !/^\d+$/.test(header('MX'));
  if (header('MAN') !== '"ssdp:discover"' || lacksDelay) return [];
  const { udn } = advertisement;
  const sought = header('ST').toLowerCase();
  return targetsOf(udn)
    .filter((target) => sought === 'ssdp:all' || sought === target.toLowerCase())
    .map((ST) => message('HTTP/1.1 200 OK', { ...whereabouts(advertisement), EXT: '', ST, USN: usn(udn, ST) }));
}
