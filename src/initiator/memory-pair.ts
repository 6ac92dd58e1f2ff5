import { Duplex } from 'node:stream';

/** Two streams that are each other's far end, as a socket pair is, but with no socket. */
export function memoryPair(): [Duplex, Duplex] {
  const ends = [0, 1].map((index) => {
    const other = (): (typeof ends)[number] | undefined => ends[1 - index];
    const end: { stream: Duplex; wanted?: (() => void) | undefined } = {
      stream: new Duplex({
        allowHalfOpen: false,
        read() {
          const { wanted } = end;
          end.wanted = undefined;
          wanted?.();
        },
        write(chunk: Buffer, _encoding, done) {
          // A copy, since the writer may reuse its buffer; and a later turn, so that neither side starves the loop.
          const copy = Buffer.from(chunk);
          setImmediate(() => {
            const far = other();
            if (!far || far.stream.destroyed || far.stream.push(copy)) done();
            else far.wanted = done;
          });
        },
        final(done) {
          other()?.stream.push(null);
          done();
        },
        destroy(error, done) {
          end.wanted?.();
          if (!end.stream.writableFinished) other()?.stream.destroy();
          done(error);
        },
      }),
    };
    return end;
  });
  return ends.map(({ stream }) => stream) as [Duplex, Duplex];
}
