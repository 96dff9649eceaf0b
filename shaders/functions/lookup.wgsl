// A table's value or slope, by the rules of src/formula/table.ts. Each lane bisects for its own interval.
//
// Expects: two-float.wgsl, real.wgsl, wide.wgsl, table-texture.wgsl, Bits, Ints, Lanes.

// `outside` is 0 for an error, 1 to hold the end values, and 2 to repeat.
fn wideLookup(a: Wide, table: u32, isSlope: bool, isStep: bool, outside: u32) -> Wide {
  let ends = tableFloats(3u * table);
  let sizes = tableFloats(3u * table + 1u);
  let extent = tableWords(3u * table + 2u);
  let first = realOf(ends.x, ends.y);
  let last = realOf(ends.z, ends.w);
  // The host's slacks are below the rounding of an f32.
  let slacks = max(sizes.xy, vec2f(select(0x1p-22f, 0.0, TWO_FLOAT)));

  var given = wideToReal(Wide(a.mantissa, a.exponent - i32(sizes.z), a.invalid), 40);
  if outside == 2u {
    let period = subtract(last, first);
    let turns = realDivide(addFloat(subtract(given, first), Lanes(slacks.y)), period);
    let leading = floor(high(turns));
    let whole = addFloat(widen(leading), select(Lanes(), floor(low(turns)), leading == high(turns)));
    given = subtract(given, multiply(whole, period));
  }
  let shortfall = high(subtract(first, given));
  let overshoot = high(subtract(given, last));
  let isBeyond = max(shortfall, overshoot) > Lanes(slacks.x);
  let inside = choose(choose(given, first, shortfall > Lanes()), last, overshoot > Lanes());
  let sought = addFloat(inside, Lanes(select(0.0, slacks.y, isStep)));

  let lastStart = extent.y - select(2u, 1u, isStep);
  var start = Bits(extent.x);
  for (var stride = 1u << firstLeadingBit(max(lastStart, 1u)); stride > 0u; stride >>= 1u) {
    let tried = min(start + stride, Bits(extent.x + lastStart));
    let knot = tablePoint(tried);
    start = select(start, tried, high(subtract(sought, real(knot.argumentHi, knot.argumentLo))) >= Lanes());
  }

  var invalid = a.invalid;
  if outside == 0u {
    invalid |= isBeyond;
  }
  let before = tablePoint(start);
  let value = real(before.valueHi, before.valueLo);
  if isStep {
    return wideFrom(value, Ints(i32(sizes.w)), invalid);
  }
  let after = tablePoint(start + 1u);
  let knot = real(before.argumentHi, before.argumentLo);
  let rise = subtract(real(after.valueHi, after.valueLo), value);
  // Rounding can merge two close arguments.
  let gap = subtract(real(after.argumentHi, after.argumentLo), knot);
  let width = choose(gap, realOf(1.0, 0.0), high(gap) < Lanes(0x1p-100f));
  if isSlope {
    return wideFrom(choose(realDivide(rise, width), Real(), isBeyond), Ints(i32(sizes.w - sizes.z)), invalid);
  }
  let share = realDivide(subtract(inside, knot), width);
  return wideFrom(add(value, multiply(rise, share)), Ints(i32(sizes.w)), invalid);
}
