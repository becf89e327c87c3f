import { type Locations, transportLocations } from "@souk/repository";
import { openTransport, type Transport } from "@souk/transport";

/** Every way to reach a URL, sharing one connection for each server. */
export interface Network extends Locations {
  transport(url: string): Promise<Transport>;
  close(): Promise<void>;
}

export function openNetwork(
  _terminal: { note(text: string): void },
  _options: { logCalls: boolean },
): Network {
  const connections = new Map();
  const transport = (url: string): Promise<Transport> => openTransport(url, { connections });
  return { ...transportLocations(transport), transport, close: async () => {} };
}
