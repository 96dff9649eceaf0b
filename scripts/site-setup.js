// Vitest's global set-up for the browser tests: one build of the page serves every test file.
import { buildSite } from "./site.js";

/** @returns {Promise<() => Promise<void>>} the teardown */
export default async function setup() {
  const { folder, remove } = await buildSite();
  process.env.PARAREAL_SITE = folder;
  return remove;
}
