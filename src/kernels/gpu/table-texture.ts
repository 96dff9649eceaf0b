import { exponentOf, shifted } from "../../codegen/wgsl/scales.ts";
import { splitInto } from "../../devices/gpu/arithmetic.ts";
import { boundsOf, type Table } from "../../formula/table.ts";
import { maxNorm } from "../../numerics/vectors.ts";

/** As in table-texture.wgsl, which describes the layout. */
const BINDING = 15;
const WIDTH = 2048;
const HEADER_TEXELS = 3;
/** GPUTextureUsage.COPY_DST and TEXTURE_BINDING. */
const TEXTURE_USAGE = 2 | 4;

/** The tables that a run's shaders look up, each sent to the device once. */
export class TableTextures {
  private readonly device: GPUDevice;
  private readonly textures = new Map<string, GPUTexture>();

  constructor(device: GPUDevice) {
    this.device = device;
  }

  /** What a shader with these tables binds beside its buffers: nothing, if there are none. */
  entriesFor(tables: Table[]): GPUBindGroupEntry[] {
    if (tables.length === 0) return [];
    const key = tables.map(({ name }) => name).join();
    const texture = this.textures.get(key) ?? this.send(texelsOf(tables));
    this.textures.set(key, texture);
    return [{ binding: BINDING, resource: texture.createView() }];
  }

  dispose(): void {
    for (const texture of this.textures.values()) texture.destroy();
    this.textures.clear();
  }

  private send(texels: Float32Array<ArrayBuffer>): GPUTexture {
    const size = [WIDTH, texels.length / (4 * WIDTH)];
    // As integers, since some drivers take every float texture to need filtering.
    const texture = this.device.createTexture({ size, format: "rgba32uint", usage: TEXTURE_USAGE });
    this.device.queue.writeTexture({ texture }, texels, { bytesPerRow: 16 * WIDTH }, size);
    return texture;
  }
}

function texelsOf(tables: Table[]): Float32Array<ArrayBuffer> {
  let next = HEADER_TEXELS * tables.length;
  const count = tables.reduce((sum, { values }) => sum + values.length, next);
  const floats = new Float32Array(4 * WIDTH * Math.ceil(count / WIDTH));
  for (const [index, table] of tables.entries()) {
    const [argumentExponent, valueExponent] = [table.arguments, table.values].map((numbers) =>
      exponentOf(maxNorm(numbers) || 1),
    );
    const scaled = (argument: number): number => shifted(argument, -argumentExponent);
    const setTexel = (texel: number, a: number, b: number): void => {
      splitInto(floats, 4 * texel, 4 * texel + 1, a);
      splitInto(floats, 4 * texel + 2, 4 * texel + 3, b);
    };
    const { first, last, endSlack, tieSlack } = boundsOf(table);
    const header = HEADER_TEXELS * index;
    setTexel(header, scaled(first), scaled(last));
    floats.set([scaled(endSlack), scaled(tieSlack), argumentExponent, valueExponent], 4 * (header + 1));
    new Uint32Array(floats.buffer).set([next, table.values.length], 4 * (header + 2));
    for (let i = 0; i < table.values.length; i++) {
      setTexel(next++, scaled(table.arguments[i]), shifted(table.values[i], -valueExponent));
    }
  }
  return floats;
}
