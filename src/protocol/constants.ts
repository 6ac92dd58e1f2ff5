/** As a parameter: every storage, every object, every property, or every depth. */
export const ALL = 0xffff_ffff;

/** As a parent: the top of a storage. */
export const ROOT = 0xffff_ffff;

/** In a 32-bit size field: this much or more (§5.3.1.4, §H.1). */
export const SIZE_OVERFLOW = 0xffff_ffff;

/** No transaction has this ID (§4.3.3), so an event that belongs to none carries it. */
export const NO_TRANSACTION = 0xffff_ffff;

/** §5.3.2.7.2: the group of properties that are too large to be sent unless asked for. */
export const SLOW_GROUP = 0xffff_ffff;

/** §5.2.2.1 */
export const StorageType = { Undefined: 0, FixedROM: 1, RemovableROM: 2, FixedRAM: 3, RemovableRAM: 4 } as const;

/** §5.2.2.2 */
export const FilesystemType = { Undefined: 0, GenericFlat: 1, GenericHierarchical: 2, DCF: 3 } as const;

/** §5.2.2.3 */
export const AccessCapability = { ReadWrite: 0, ReadOnly: 1, ReadOnlyWithDeletion: 2 } as const;

/** §5.3.1.3 */
export const Protection = { None: 0, ReadOnly: 1, ReadOnlyData: 0x8002, NonTransferable: 0x8003 } as const;

/** §3.6.2 */
export const AssociationType = { Undefined: 0, GenericFolder: 1 } as const;
