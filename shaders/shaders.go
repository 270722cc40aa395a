// Package shaders holds the GLSL of the GPU back end and of the window. It serves epigpu's own packages;
// the names of its files and their macros may change.
package shaders

import "embed"

// Files holds one kernel to a .comp file, and what they share in .glsl files. A kernel compiles as it
// stands, with the example values under its #ifndef SPECIALIZED; the host defines the real ones.
//
// GLSL 4.30 takes only a literal for a uniform's location or a binding. The Go file that launches a kernel has a
// constant for each, named after the variable that is declared with it.
//
//go:embed *.comp *.glsl *.vert *.frag
var Files embed.FS
