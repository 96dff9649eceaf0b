import { checked } from "../../devices/gpu/commands.ts";
import { type Gpu, requestGpu } from "../../devices/gpu/device.ts";
import { type Palette, SOLUTION_PALETTE } from "../solve/palettes.ts";
import type { Clip, Painter, Tile } from "./clips.ts";
import code from "./field.wgsl?raw";

/** The bounds and the moment of field.wgsl's `corner`. */
const TILE_LAYOUT: GPUVertexBufferLayout = {
  stepMode: "instance",
  arrayStride: 20,
  attributes: [
    { shaderLocation: 0, offset: 0, format: "float32x4" },
    { shaderLocation: 1, offset: 16, format: "float32" },
  ],
};

/** What all the painters on one device share. */
export interface Display {
  gpu: Gpu;
  format: GPUTextureFormat;
  pipeline: GPURenderPipeline;
  sampler: GPUSampler;
}

/** Rejects if there is no real GPU, or if what it draws does not reach a canvas. */
export async function openDisplay(): Promise<Display> {
  const gpu = await requestGpu();
  const { device, adapter } = gpu;
  // It would gain nothing, and SwiftShader's mere attempt to present can blank every canvas of the page.
  if (adapter.software) throw new Error("the adapter is software");
  const format = navigator.gpu.getPreferredCanvasFormat();
  const pipeline = await checked(gpu, "compiling the display shader", () => {
    const module = device.createShaderModule({ label: "field", code });
    return device.createRenderPipelineAsync({
      layout: "auto",
      vertex: { module, buffers: [TILE_LAYOUT] },
      fragment: { module, targets: [{ format }] },
      primitive: { topology: "triangle-strip" },
    });
  });
  const sampler = device.createSampler({ magFilter: "linear", minFilter: "linear" });
  const display = { gpu, format, pipeline, sampler };
  if (!(await checked(gpu, "drawing", () => presents(display)))) throw new Error("the canvas stays blank");
  return display;
}

/** Some devices compute well, but cannot share a texture with the page. */
function presents(display: Display): boolean {
  const painter = new GpuPainter(display);
  const clip = { columns: 2, rows: 2, frames: 1, texels: new Uint8Array(8) };
  const { width, height } = painter.canvas;
  painter.draw([{ box: { left: 0, top: 0, width, height }, clip, moment: 0 }], SOLUTION_PALETTE, 1);
  const context = new OffscreenCanvas(1, 1).getContext("2d") as OffscreenCanvasRenderingContext2D;
  context.drawImage(painter.canvas, 0, 0);
  const [pixel] = new Uint32Array(context.getImageData(0, 0, 1, 1).data.buffer);
  painter.dispose();
  return pixel === SOLUTION_PALETTE.pixels[0];
}

/** A clip is uploaded when it is first drawn, so playing it sends five numbers a tile. */
export class GpuPainter implements Painter {
  readonly canvas = document.createElement("canvas");
  private readonly display: Display;
  private readonly context = this.canvas.getContext("webgpu") as GPUCanvasContext;
  private readonly textures = new Map<Clip | Palette, GPUTexture>();
  private instances: GPUBuffer | undefined;

  constructor(display: Display) {
    this.display = display;
    this.context.configure({
      device: display.gpu.device,
      format: display.format,
      alphaMode: "premultiplied",
    });
  }

  draw(tiles: Tile[], palette: Palette, density: number): void {
    const { gpu, pipeline, sampler } = this.display;
    const encoder = gpu.device.createCommandEncoder();
    const view = this.context.getCurrentTexture().createView();
    const pass = encoder.beginRenderPass({ colorAttachments: [{ view, loadOp: "clear", storeOp: "store" }] });
    pass.setPipeline(pipeline);
    pass.setVertexBuffer(0, this.place(tiles, density));
    const colours = this.textureOf(palette).createView();
    for (const [index, { clip }] of tiles.entries()) {
      const resources = [sampler, colours, this.textureOf(clip).createView()];
      const entries = resources.map((resource, binding) => ({ binding, resource }));
      pass.setBindGroup(0, gpu.device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
      pass.draw(4, 1, 0, index);
    }
    pass.end();
    gpu.device.queue.submit([encoder.finish()]);
    this.keepOnly(new Set([palette, ...tiles.map(({ clip }) => clip)]));
  }

  dispose(): void {
    this.keepOnly(new Set());
    this.instances?.destroy();
    this.context.unconfigure();
  }

  /** The tiles in `TILE_LAYOUT`. The canvas runs from -1 to 1, and upward. */
  private place(tiles: Tile[], density: number): GPUBuffer {
    const { device } = this.display.gpu;
    const toX = (left: number): number => (2 * density * left) / this.canvas.width - 1;
    const toY = (top: number): number => 1 - (2 * density * top) / this.canvas.height;
    const numbers = new Float32Array(
      tiles.flatMap(({ box: { left, top, width, height }, moment }) => [
        toX(left),
        toY(top + height),
        toX(left + width),
        toY(top),
        moment,
      ]),
    );
    if (!this.instances || this.instances.size < numbers.byteLength) {
      this.instances?.destroy();
      const usage = GPUBufferUsage.VERTEX | GPUBufferUsage.COPY_DST;
      this.instances = device.createBuffer({ size: numbers.byteLength, usage });
    }
    device.queue.writeBuffer(this.instances, 0, numbers);
    return this.instances;
  }

  private textureOf(source: Clip | Palette): GPUTexture {
    let texture = this.textures.get(source);
    texture ??=
      "texels" in source
        ? this.upload(source.texels, "rg8unorm", [source.columns, source.rows, source.frames])
        : this.upload(Uint32Array.of(...source.pixels, source.missing), "rgba8unorm", [
            source.pixels.length + 1,
            1,
          ]);
    this.textures.set(source, texture);
    return texture;
  }

  private upload(data: ArrayBufferView<ArrayBuffer>, format: GPUTextureFormat, size: number[]): GPUTexture {
    const { device } = this.display.gpu;
    const [, rows, frames] = size;
    const usage = GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST;
    const texture = device.createTexture({ size, format, usage, dimension: frames ? "3d" : "2d" });
    const bytesPerRow = data.byteLength / (rows * (frames ?? 1));
    device.queue.writeTexture({ texture }, data, { bytesPerRow, rowsPerImage: rows }, size);
    return texture;
  }

  private keepOnly(wanted: Set<Clip | Palette>): void {
    for (const [source, texture] of this.textures) {
      if (wanted.has(source)) continue;
      texture.destroy();
      this.textures.delete(source);
    }
  }
}
