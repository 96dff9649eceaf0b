import type { Page } from "playwright";
import { expect } from "vitest";

/** A projector, a desktop and a phone. */
export const SCREENS = [
  { width: 1280, height: 720 },
  { width: 1920, height: 1080 },
  { width: 390, height: 844 },
];

/** Fails if any of the page's texts, controls and pictures is cut off, or lies on another. */
export async function expectTidy(page: Page): Promise<void> {
  await expect.poll(() => page.evaluate(findFaults)).toEqual([]);
}

/** Fails unless the first such element takes two fifths of the screen's height. */
export async function expectLarge(page: Page, selector: string): Promise<void> {
  const share = (): Promise<number> =>
    page
      .locator(selector)
      .first()
      .evaluate((element) => element.clientHeight / innerHeight);
  await expect.poll(share).toBeGreaterThanOrEqual(0.4);
}

/** Runs in the page. */
function findFaults(): string[] {
  /** Glyph boxes reach past their lines by this much. */
  const SLACK = { x: 1.5, y: 4 };
  const pieces: { element: Element; name: string; box: DOMRect }[] = [];
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const { parentElement, textContent } = texts.currentNode;
    const range = new Range();
    range.selectNodeContents(texts.currentNode);
    if (parentElement && textContent?.trim())
      for (const box of range.getClientRects())
        pieces.push({ element: parentElement, name: textContent, box });
  }
  for (const element of document.querySelectorAll("button, select, textarea, input, .plot-host")) {
    const name = element.getAttribute("aria-label") ?? element.textContent;
    pieces.push({ element, name: `<${element.tagName} ${name}>`, box: element.getBoundingClientRect() });
  }

  const faults = new Set<string>();
  if (document.documentElement.scrollWidth > innerWidth) faults.add("the page scrolls sideways");
  const seen = pieces
    .filter(
      ({ element, box }) =>
        box.width > 1 && element.checkVisibility({ visibilityProperty: true, opacityProperty: true }),
    )
    .flatMap(({ element, name, box }) => {
      // Things may pass beneath one another only by scrolling, so each is compared within its own layer.
      let layer: Element | null = null;
      for (let around: Element | null = element; around && !layer; around = around.parentElement) {
        const { overflowX, overflowY, position, clipPath, display } = getComputedStyle(around);
        if (display === "contents") continue;
        const frame = around.getBoundingClientRect();
        // Text for screen readers alone.
        if (clipPath === "inset(50%)") return [];
        const isBeside = box.left < frame.left - SLACK.x || box.right > frame.right + SLACK.x;
        const isBeyond = box.top < frame.top - SLACK.y || box.bottom > frame.bottom + SLACK.y;
        if ((isBeside && overflowX !== "visible") || (isBeyond && /hidden|clip/.test(overflowY)))
          faults.add(`cut off: ${name.slice(0, 40)}`);
        if (/auto|scroll/.test(overflowY) || /fixed|sticky/.test(position)) layer = around;
      }
      return [{ element, name: name.slice(0, 40), box, layer }];
    });
  for (const [i, one] of seen.entries())
    for (const other of seen.slice(0, i)) {
      if (
        one.layer !== other.layer ||
        one.element.contains(other.element) ||
        other.element.contains(one.element)
      )
        continue;
      // A formula stacks its indices.
      if (one.element.closest("math")?.contains(other.element)) continue;
      const across = Math.min(one.box.right, other.box.right) - Math.max(one.box.left, other.box.left);
      const down = Math.min(one.box.bottom, other.box.bottom) - Math.max(one.box.top, other.box.top);
      if (across > SLACK.x && down > SLACK.y) faults.add(`overlap: ${one.name} on ${other.name}`);
    }
  return [...faults];
}
