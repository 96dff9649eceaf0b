// For software adapters. A processor gains nothing from a tile, and SwiftShader takes seconds to compile one.
//
// Expects: values.wgsl, Stored.

fn beginAccess(id: u32, group: u32) {}

fn valueAt(at: u32) -> Stored {
  return values[at];
}

fn setValue(at: u32, value: Stored) {
  values[at] = value;
}

fn endAccess(id: u32) {}
