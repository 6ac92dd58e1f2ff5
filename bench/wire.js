// PTP/IP by hand, so that neither the client nor the baseline shares any code with what is measured.
export const Type = { Request: 6, Response: 7, StartData: 9, Data: 10, EndData: 12 };
export const OK = 0x2001;
export const ALL = 0xffff_ffff;
export const Operation = {
  OpenSession: 0x1002,
  GetObjectHandles: 0x1007,
  GetObjectInfo: 0x1008,
  GetObject: 0x1009,
  DeleteObject: 0x100b,
  SendObjectInfo: 0x100c,
  SendObject: 0x100d,
  GetObjectPropList: 0x9805,
};

/** Little-endian fields, each a `[size, value]` pair or ready bytes. */
export const fields = (...list) =>
  Buffer.concat(
    list.map((field) => {
      if (!Array.isArray(field)) return field;
      const bytes = Buffer.alloc(field[0]);
      bytes.writeUIntLE(field[1], 0, Math.min(field[0], 6));
      return bytes;
    }),
  );

export function packet(type, ...list) {
  const bytes = fields([4, 0], [4, type], ...list);
  bytes.writeUInt32LE(bytes.length);
  return bytes;
}

export const startData = (id, size) => packet(Type.StartData, [4, id], [8, size]);
export const dataHeader = (type, id, size) => fields([4, 12 + size], [4, type], [4, id]);

/** MTP 1.1 §5.3.1. A folder has no size. */
export const objectInfo = (name, size) =>
  fields(
    [4, 0],
    [2, size === undefined ? 0x3001 : 0x3000],
    [2, 0],
    [4, Math.min(size ?? 0, ALL)],
    Buffer.alloc(40),
    [1, name.length + 1],
    Buffer.from(`${name}\0`, 'utf16le'),
    Buffer.alloc(3),
  );
