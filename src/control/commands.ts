import type { Command } from './command.ts';
import { deviceCommands } from './commands/device.ts';
import { objectCommands } from './commands/objects.ts';
import { propertyCommands } from './commands/properties.ts';
import { storageCommands } from './commands/storages.ts';
import { watchingCommands } from './commands/watching.ts';
import type { Controlled } from './controlled.ts';

/** The engine's own commands. Extensions and plug-ins add the rest. */
export const engineCommands = (device: Controlled): Command[] =>
  [deviceCommands, objectCommands, propertyCommands, storageCommands, watchingCommands].flatMap((group) =>
    group(device),
  );
