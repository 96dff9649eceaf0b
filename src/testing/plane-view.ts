import type { Page } from "playwright";
import { encodeLink } from "../app/link/codec.ts";
import { layOutMap } from "../app/plane/map-layout.ts";

/** A link to `spec` on the CPU, with other entries of the address. */
export function planeLink(spec: object, states = {}): string {
  return encodeLink({ view: "solve", states: { solve: { spec, options: { backend: "cpu" } }, ...states } });
}

/** The place on the screen that lies at these shares across and up the large picture of a square. */
export async function fieldSpot(page: Page, across: number, up: number): Promise<[number, number]> {
  const figure = await page.locator(".film .fields").boundingBox();
  const { box } = layOutMap(figure, 1, true);
  return [figure.x + box.left + across * box.width, figure.y + box.top + (1 - up) * box.height];
}

/** Red, green and blue at each spot of the screen, whichever kind of canvas drew them. */
export async function coloursAt(page: Page, spots: number[][]): Promise<number[][]> {
  const png = (await page.screenshot()).toString("base64");
  return page.evaluate(
    async ([base64, places]) => {
      const image = await createImageBitmap(
        new Blob([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))]),
      );
      const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
      context.drawImage(image, 0, 0);
      return places.map(([x, y]) => [...context.getImageData(x, y, 1, 1).data.subarray(0, 3)]);
    },
    [png, spots] as const,
  );
}

/** The area of the thread that spans the filmstrip's seams, in pixels. */
export function threadArea(page: Page): Promise<number> {
  return page.locator(".filmstrip canvas:not([data-painter])").evaluate((canvas: HTMLCanvasElement) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    let area = 0;
    for (let at = 0; at < data.length; at += 4)
      if (data[at] > 200 && data[at + 2] < 40) area += data[at + 3] / 255;
    return area;
  });
}
