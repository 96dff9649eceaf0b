/** @returns {Promise<void>} rejects unless WebGPU's adapter is lavapipe, so that no test passes on another */
export async function setup() {
  const adapter = await navigator.gpu.requestAdapter();
  if (!adapter?.info.description.includes("llvmpipe")) {
    throw new Error(`Expected lavapipe, and found ${adapter?.info.description ?? "no WebGPU adapter"}.`);
  }
}
