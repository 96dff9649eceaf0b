import exact from "../../../shaders/arithmetic/exact.wgsl?raw";
import single from "../../../shaders/arithmetic/single.wgsl?raw";
import twoFloat from "../../../shaders/arithmetic/two-float.wgsl?raw";

const LANES = {
  1: "alias Lanes = f32;\nalias Bits = u32;\nalias Ints = i32;\nalias Mask = bool;\nfn leadingLanes(all: vec4f) -> Lanes { return all.x; }\n",
  4: "alias Lanes = vec4f;\nalias Bits = vec4u;\nalias Ints = vec4i;\nalias Mask = vec4<bool>;\nfn leadingLanes(all: vec4f) -> Lanes { return all; }\n",
};

/** The WGSL that defines `Real` and its operations, on one value or four at a time. */
export function arithmeticSource(precision: "single" | "double", lanes: 1 | 4): string {
  return [LANES[lanes], exact, precision === "double" ? twoFloat : single].join("\n");
}

/** Stores `value` as the f32 pair `target[hi] + target[lo]`. */
export function splitInto(target: Float32Array, hi: number, lo: number, value: number): void {
  target[hi] = value;
  target[lo] = value - target[hi];
}
