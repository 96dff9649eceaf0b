// A formula's tables, as one list of texels. They are in a texture because the fine kernels use all eight
// storage buffers that WebGPU promises. The list starts with three texels for each table:
//
//   its first and last argument, as pairs
//   its slack at the ends and at a jump, and the binary exponents of its arguments and of its values
//   where its points start in the list, and how many there are
//
// A point is its argument and its value, as pairs. Those exponents scale all of them to a size of 1 at most.
//
// Expects: Bits, Lanes, leadingLanes.

@group(0) @binding(15) var tableTexels: texture_2d<u32>;

const TABLE_TEXTURE_WIDTH = 2048u;

// Each lane's own texel.
struct TablePoint {
  argumentHi: Lanes,
  argumentLo: Lanes,
  valueHi: Lanes,
  valueLo: Lanes,
}

fn tableWords(index: u32) -> vec4u {
  return textureLoad(tableTexels, vec2u(index % TABLE_TEXTURE_WIDTH, index / TABLE_TEXTURE_WIDTH), 0);
}

fn tableFloats(index: u32) -> vec4f {
  return bitcast<vec4f>(tableWords(index));
}

// With one lane, three of the loads are unused, and the compiler drops them.
fn tablePoint(index: Bits) -> TablePoint {
  let at = vec4u(index);
  let fields = transpose(mat4x4f(tableFloats(at.x), tableFloats(at.y), tableFloats(at.z), tableFloats(at.w)));
  return TablePoint(
    leadingLanes(fields[0]),
    leadingLanes(fields[1]),
    leadingLanes(fields[2]),
    leadingLanes(fields[3]),
  );
}
