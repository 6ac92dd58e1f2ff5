import type { Command } from '../command.ts';
import type { Controlled } from '../controlled.ts';
import { deviceCommands } from './device.ts';
import { objectCommands } from './objects.ts';
import { propertyCommands } from './properties.ts';
import { storageCommands } from './storages.ts';
import { watchingCommands } from './watching.ts';

/** The engine's own commands. Extensions and plug-ins add the rest. */
export const engineCommands = (device: Controlled): Command[] =>
  [deviceCommands, objectCommands, propertyCommands, storageCommands, watchingCommands].flatMap((group) =>
    group(device),
  );
