// Mouse, touch and keyboard, turned into a chart's moves. The wheel alone still scrolls the page.

const DRAG_PIXELS = 6;
export const ZOOM_STEP = 1.6;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export function listen(surface, chart) {
  const pointers = new Map();
  let start = null; // where a lone pointer went down
  let hasMoved = false;

  surface.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    surface.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, chart.pixelOf(event));
    start = chart.pixelOf(event);
    hasMoved = pointers.size > 1;
  });

  surface.addEventListener("pointermove", (event) => {
    const [before, now] = [pointers.get(event.pointerId), chart.pixelOf(event)];
    if (!before) return chart.pointAt(now);
    hasMoved ||= distance(start, now) > DRAG_PIXELS;
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    pointers.set(event.pointerId, now);
    if (other) chart.zoom(distance(other, now) / distance(other, before), other);
    else if (hasMoved && selects(event)) chart.select(start, now);
    else if (hasMoved) chart.pan(now.x - before.x, now.y - before.y);
  });

  surface.addEventListener("pointerup", (event) => {
    if (!pointers.delete(event.pointerId)) return;
    if (!hasMoved) {
      chart.pointAt(start);
      chart.pick();
    } else if (selects(event)) {
      chart.zoomTo(start, chart.pixelOf(event));
    }
  });

  surface.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  surface.addEventListener("pointerleave", (event) => {
    if (event.pointerType === "mouse" && document.activeElement !== surface) chart.point(undefined);
  });

  // A touchpad's pinch arrives as the wheel with Ctrl.
  surface.addEventListener(
    "wheel",
    (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      chart.zoom(ZOOM_STEP ** Math.max(-1, Math.min(1, -event.deltaY / 40)), chart.pixelOf(event));
    },
    { passive: false },
  );

  surface.addEventListener("keydown", (event) => {
    const action = event.ctrlKey || event.metaKey || event.altKey ? null : actionOf(event, chart);
    if (!action) return;
    event.preventDefault();
    action();
  });
}

function actionOf({ key, shiftKey }, chart) {
  if (key in ARROWS) return () => chart.step(...ARROWS[key].map((way) => way * (shiftKey ? 10 : 1)));
  if (key === "+" || key === "=") return () => chart.zoom(ZOOM_STEP);
  if (key === "-") return () => chart.zoom(1 / ZOOM_STEP);
  if (key === "0" || key === "Escape") return () => chart.showAll();
  return key === "Enter" ? () => chart.pick() : null;
}

function selects(event) {
  return event.pointerType === "mouse" && !event.shiftKey;
}

function distance(one, other) {
  return Math.max(Math.hypot(one.x - other.x, one.y - other.y), 1);
}
