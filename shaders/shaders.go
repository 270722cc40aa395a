// Package shaders holds the GLSL of the GPU back end and of the window. It serves epigpu's own packages;
// the names of its files and their macros may change.
package shaders

import "embed"

// Files holds one kernel to a .comp file, and what they share in .glsl files. A kernel compiles as it
// stands, with the example values under its #ifndef SPECIALIZED; the host defines the real ones.
//
//go:embed *.comp *.glsl *.vert *.frag
var Files embed.FS
