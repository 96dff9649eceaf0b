/** See scripts/bundled-worker.js. */
declare module "*?bundled" {
  const source: string;
  export default source;
}
