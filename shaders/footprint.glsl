// Which cells of a lattice a pixel of the window shows.
uniform ivec2 size;   // of the lattice
uniform ivec2 origin; // a cell near the window's top left
uniform vec2 corner;  // where that cell starts, in pixels from the window's bottom left
uniform float cellsPerPixel;

struct Footprint {
    ivec2 first, span;
    float light; // less than 1 on the lines between cells, when they are large
};

// Discards the pixel if it is off the lattice.
Footprint footprint() {
    vec2 at = vec2(gl_FragCoord.x - corner.x, corner.y - gl_FragCoord.y) * cellsPerPixel;
    if (any(lessThan(at, vec2(-origin))) || any(greaterThanEqual(at, vec2(size - origin)))) discard;
    float reach = max(cellsPerPixel - 1.0, 0.0) / 2.0;
    ivec2 first = clamp(origin + ivec2(floor(at - reach)), ivec2(0), size - 1);
    ivec2 last = clamp(origin + ivec2(floor(at + reach)), first, size - 1);
    bool onLine = cellsPerPixel < 1.0 / 12.0 && any(lessThan(fract(at), vec2(cellsPerPixel)));
    return Footprint(first, last - first + 1, onLine ? 0.7 : 1.0);
}
