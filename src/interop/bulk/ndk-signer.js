import NDK, { NDKNip46Backend, NDKPrivateKeySigner } from "@nostr-dev-kit/ndk";
import WebSocket from "ws";

// NDK uses the global WebSocket, which Node.js 20 lacks.
globalThis.WebSocket ??= WebSocket;

/** Starts NDK's NIP-46 signer for `key`. Resolves once the signer is subscribed. */
export async function startSigner(url, key) {
  // With the outbox model on, NDK would also dial public relays.
  const ndk = new NDK({
    explicitRelayUrls: [url],
    enableOutboxModel: false,
    autoConnectUserRelays: false,
  });
  await ndk.connect();
  const permitAll = async () => true;
  await new NDKNip46Backend(ndk, new NDKPrivateKeySigner(key), permitAll).start();
  const [requests] = ndk.subManager.subscriptions.values();
  await new Promise((resolve) => requests.once("eose", resolve));
}
