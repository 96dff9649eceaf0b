// A browser's own throttling leaves out what its workers fetch, so this slows the connections themselves.
import { once } from "node:events";
import { connect, createServer } from "node:net";

/** What TCP and IP add to each packet's 1,460 bytes. */
const PACKET = { payload: 1460, whole: 1500 };

/**
 * Relays a server on loopback through a link that all connections share. Each new one waits a round trip
 * for its handshake.
 * @param {string} url
 * @param {{ bitsASecond: number, roundTripMilliseconds: number }} link
 * @returns {Promise<{ url: string, bytesSent: () => number, close: () => void }>}
 */
export async function throughSlowLink(url, { bitsASecond, roundTripMilliseconds }) {
  const target = new URL(url);
  const sockets = new Set();
  let [bytes, busyUntil] = [0, 0];

  const relay = createServer({ noDelay: true }, (browser) => {
    const server = connect({ host: target.hostname, port: Number(target.port), noDelay: true });
    const openAt = performance.now() + roundTripMilliseconds;
    const [up, down] = [delayLine(), delayLine()];
    browser.on("data", (chunk) =>
      up(Math.max(openAt, performance.now()) + roundTripMilliseconds / 2, () => server.write(chunk)),
    );
    server.on("data", (chunk) => {
      bytes += chunk.length;
      const bits = (8 * chunk.length * PACKET.whole) / PACKET.payload;
      busyUntil = Math.max(busyUntil, performance.now()) + (1000 * bits) / bitsASecond;
      down(busyUntil + roundTripMilliseconds / 2, () => browser.write(chunk));
    });
    server.on("close", () => down(0, () => browser.end()));
    browser.on("close", () => server.destroy());
    for (const socket of [browser, server]) sockets.add(socket.on("error", () => socket.destroy()));
  });
  await once(relay.listen(0, target.hostname), "listening");
  return {
    url: Object.assign(new URL(url), { port: relay.address().port }).href,
    bytesSent: () => bytes,
    close() {
      relay.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}

/** @returns {(time: number, act: () => void) => void} runs each act at its time, but none before an earlier one */
function delayLine() {
  let last = Promise.resolve();
  return (time, act) => {
    const due = new Promise((resolve) => setTimeout(resolve, Math.max(0, time - performance.now())));
    last = last.then(() => due).then(act);
  };
}
