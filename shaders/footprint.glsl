// This file works out which cells of a lattice a pixel of the window shows. The pixels are drawn to a texture whose
// first row is the top one.
uniform ivec2 size;   // This is the size of the lattice.
uniform ivec2 origin; // This is a cell near the window's top left.
uniform vec2 corner;  // That cell starts here, in pixels from the window's top left.
uniform float cellsPerPixel;

// Cells that are wider than so many pixels have lines between them.
const float LINED_CELL_PIXELS = 12.0;
const float LINE_BRIGHTNESS = 0.7;

// A Footprint is a rectangle of cells.
struct Footprint {
    ivec2 first, span;
    float brightness;
};

// footprint returns that of this pixel. It discards a pixel that is off the lattice.
Footprint footprint() {
    vec2 at = (gl_FragCoord.xy - corner) * cellsPerPixel;
    if (any(lessThan(at, vec2(-origin))) || any(greaterThanEqual(at, vec2(size - origin)))) discard;
    float reach = max(cellsPerPixel - 1.0, 0.0) / 2.0;
    ivec2 first = clamp(origin + ivec2(floor(at - reach)), ivec2(0), size - 1);
    ivec2 last = clamp(origin + ivec2(floor(at + reach)), first, size - 1);
    bool onLine = cellsPerPixel < 1.0 / LINED_CELL_PIXELS && any(lessThan(fract(at), vec2(cellsPerPixel)));
    return Footprint(first, last - first + 1, onLine ? LINE_BRIGHTNESS : 1.0);
}
