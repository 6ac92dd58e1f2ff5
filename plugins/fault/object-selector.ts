/** The selectors that are about an object: `path=GLOB` and `size=N` or `size=MIN..MAX`. */
import { InputError, type PluginDevice, parseSize } from 'mtpsim/plugin';
import { globMatcher, quote, withContext } from '../../src/internal.ts';

/** Each is undefined where it is not known, and then matches no selector. */
interface Target {
  readonly path: string | undefined;
  readonly size: number | undefined;
}

export type ObjectSelector = (find: () => Target) => boolean;

/** Both ends are included, and either may be left out. */
function sizeMatcher(text: string): (size: number) => boolean {
  const [low = '', high = low, ...rest] = text.split('..');
  if (rest.length > 0 || (low === '' && high === ''))
    throw new InputError(`${quote(text)} is not a size or a range; write it like 500, 1MiB..2MiB or 4GiB..`);
  const min = low === '' ? 0 : parseSize(low);
  const max = high === '' ? Number.POSITIVE_INFINITY : parseSize(high);
  if (min > max) throw new InputError(`${quote(text)} is an empty range; write the smaller size first`);
  return (size) => size >= min && size <= max;
}

export function objectSelector(settings: ReadonlyMap<string, string>): ObjectSelector {
  const [glob, range] = [settings.get('path'), settings.get('size')];
  if (glob === undefined && range === undefined) return () => true;
  const hasPath = glob === undefined ? undefined : globMatcher(glob);
  const hasSize = range === undefined ? undefined : withContext(undefined, 'size', () => sizeMatcher(range));
  return (find) => {
    const { path, size } = find();
    return (!hasPath || (path !== undefined && hasPath(path))) && (!hasSize || (size !== undefined && hasSize(size)));
  };
}

/** As in a transaction, a service object's path starts with the service's name. */
export function targetOfHandle(device: PluginDevice, handle: number): Target {
  const object = device.object(handle);
  const service = device.profile.services?.find(({ storageId }) => storageId === object?.storageId);
  return { path: service ? `${service.name}:${object?.path}` : object?.path, size: object?.size };
}
