#version 330
// This shader copies a picture that was drawn on the CPU, top row first, to the window.
uniform sampler2D picture;
out vec4 color;

void main() {
    color = texelFetch(picture, ivec2(gl_FragCoord.x, float(textureSize(picture, 0).y) - gl_FragCoord.y), 0);
}
