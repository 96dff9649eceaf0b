// Draws one tile: a field on a rectangle, at a moment of a short clip. The clip is a 3D texture in x, y
// and time, so one filtered sample interpolates in all three. Colour is looked up only afterwards:
// a blend of two colours would leave the colour map.
//
// Expects: nothing.

@group(0) @binding(0) var smoothly: sampler;
// One row: the colours from low to high, then the colour for a missing value.
@group(0) @binding(1) var palette: texture_2d<f32>;
// A texel for each node. Red is its place along the palette; green is 1 where it has no value.
@group(0) @binding(2) var clip: texture_3d<f32>;

struct Corner {
  @builtin(position) position: vec4f,
  @location(0) inClip: vec3f,
}

// Four vertices in a strip. `bounds` is left, bottom, right and top; `moment` counts the clip's frames.
@vertex
fn corner(@builtin(vertex_index) index: u32, @location(0) bounds: vec4f, @location(1) moment: f32) -> Corner {
  let share = vec2f(f32(index % 2u), f32(index / 2u));
  let size = vec3f(textureDimensions(clip));
  // The tile ends at the outermost nodes, which are the centres of their texels.
  let texel = vec3f(share * (size.xy - 1.0), moment) + 0.5;
  return Corner(vec4f(mix(bounds.xy, bounds.zw, share), 0.0, 1.0), texel / size);
}

@fragment
fn colour(point: Corner) -> @location(0) vec4f {
  let field = textureSample(clip, smoothly, point.inClip);
  let missing = textureDimensions(palette).x - 1u;
  let shade = u32(round(field.r * f32(missing - 1u)));
  return textureLoad(palette, vec2u(select(shade, missing, field.g > 0.0), 0u), 0);
}
