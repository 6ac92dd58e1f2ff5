import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { causeOf, InputError } from '../../common/errors.ts';
import { canonicalPath } from '../../common/paths.ts';
import { hex, quote } from '../../common/text.ts';
import type { ServiceFormat, ServiceProfile } from '../../profile/services.ts';
import { type StoreSettings, settleStores } from '../../profile/store-settings.ts';
import { Format } from '../../protocol/codes.ts';
import { FormatGuid, ServiceGuid } from '../../protocol/known-services.ts';
import type { Responder } from '../../responder/responder.ts';
import { formatsByName } from '../../store/tree/file-formats.ts';
import type { StartOptions } from '../built-in-extension.ts';

/** Stated, so that the figures do not depend on the host's disk. */
const CAPACITY = 1024 ** 3;

/** A service's objects lie beside the saved state, and last as long as that does. */
function folderFor({ storageId }: ServiceProfile, stateFolder: string, isSaving: boolean): string | undefined {
  const folder = join(stateFolder, 'services', hex(storageId, 8).slice(2));
  try {
    if (isSaving) mkdirSync(folder, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw new InputError(`cannot make ${quote(folder)}: ${causeOf(error)}; name another folder with --state`);
  }
  return existsSync(folder) ? canonicalPath(folder) : undefined;
}

/** Windows gives a classic format a GUID that starts with its code, except for the two calendar files. */
function classicOf({ guid, base }: ServiceFormat): number {
  if (guid === FormatGuid.VCalendar1) return Format.VCalendar1;
  if (guid === FormatGuid.ICalendar) return Format.ICalendar;
  return guid.endsWith('0000-ae6c-4804-98ba-c57b46965fe7') ? Number.parseInt(guid.slice(0, 4), 16) : base;
}

export function storageSettings(
  lineage: readonly [ServiceProfile, ...ServiceProfile[]],
  { stateFolder, isReadOnly }: StartOptions,
  { state, stores }: Responder,
): StoreSettings | undefined {
  const [service] = lineage;
  const { name, storageId: id } = service;
  if (stores.all.some((storage) => storage.id === id))
    throw new InputError(`the service ${quote(name)} has the StorageID ${hex(id, 8)}, as a store does; change one`);
  // Its content is the profile's.
  const isFixed = service.guid === ServiceGuid.Metadata;
  const root =
    stateFolder === undefined || isFixed ? undefined : folderFor(service, stateFolder, state.isSaving && !isReadOnly);
  const mode = isReadOnly || isFixed ? 'read-only' : root !== undefined && state.isSaving ? 'write' : 'ephemeral';
  const [settings] = settleStores(
    [{ label: name, id, root, mode, description: name, capacity: CAPACITY, seeds: [] }],
    [],
    undefined,
  );
  const formats = lineage.flatMap((each) => [...each.formats, ...each.methods]).map(({ code }) => code);
  const forClassic = new Map(lineage.flatMap((each) => each.formats).map((format) => [classicOf(format), format.code]));
  const byEnding = formatsByName([...forClassic.keys()], new Map());
  const formatOf = (file: string): number | undefined => forClassic.get(byEnding(file));
  return settings && { ...settings, service: { name, formats, formatOf } };
}
