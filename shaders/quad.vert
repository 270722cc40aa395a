#version 330
// This shader makes one triangle that covers the viewport, with the corners (-1, -1), (3, -1) and (-1, 3).
void main() {
    float x = float(gl_VertexID & 1) * 4.0 - 1.0;
    float y = float(gl_VertexID & 2) * 2.0 - 1.0;
    gl_Position = vec4(x, y, 0.0, 1.0);
}
