// Package examples embeds the example scenarios and diseases for the examples command. Their names and
// contents may change.
package examples

import "embed"

// Files holds the scenarios, and under diseases the disease files.
//
//go:embed *.toml diseases/*.toml
var Files embed.FS
