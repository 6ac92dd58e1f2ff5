export interface Listening {
  /** Stops listening and ends its connections. */
  close(): Promise<void>;
}

/** A running transport. It starts plugged in. */
export interface Transport extends Listening {
  /** What the ready line says of it. */
  readonly endpoint: unknown;
  plug(): void | Promise<void>;
  unplug(): void | Promise<void>;
}

/** For a transport that is unplugged by ceasing to listen. `listen` is given the last endpoint, to come back at. */
export async function relistening<Endpoint>(
  listen: (last?: Endpoint) => Promise<Listening & { readonly endpoint: Endpoint }>,
): Promise<Transport> {
  let listener: Listening | undefined;
  const first = await listen();
  listener = first;
  const unplug = async (): Promise<void> => {
    await listener?.close();
    listener = undefined;
  };
  return {
    endpoint: first.endpoint,
    async plug() {
      listener ??= await listen(first.endpoint);
    },
    unplug,
    close: unplug,
  };
}

export interface Address {
  readonly host: string;
  readonly port: number;
}

export const formatAddress = ({ host, port }: Address): string => `${host.includes(':') ? `[${host}]` : host}:${port}`;

/** Of an address as the system reports it. */
export const isLoopback = (host: string): boolean => host === '::1' || /^(::ffff:)?127\./.test(host);
