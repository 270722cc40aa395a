package document

import (
	"testing"

	"github.com/pelletier/go-toml/v2"
)

func decodeTOML(t *testing.T, content string) map[string]any {
	t.Helper()
	decoded := map[string]any{}
	if err := toml.Unmarshal([]byte(content), &decoded); err != nil {
		t.Fatalf("%q: %v", content, err)
	}
	return decoded
}

func TestOnlyListsOfTablesNeedHeaders(t *testing.T) {
	stages := &Node{Kind: List, Items: []*Node{
		NewTable().Put("name", Text("E")),
		NewTable().Put("name", Text("I")).Put("infectious", Bool(true)),
	}}
	root := NewTable()
	root.Put("disease", NewTable().Put("stage", stages).Put("beta", Float(0.25)))
	root.Put("start", NewTable().Put("I", Int(20)).Put("at home", Texts([]string{"a", "b"})))
	root.Put("absent", nil)
	root.Put("no items", Texts(nil))
	root.Put("title", Text(""))

	const want = `start = { I = 20, "at home" = ["a", "b"] }
title = ""

[disease]
beta = 0.25

[[disease.stage]]
name = "E"

[[disease.stage]]
name = "I"
infectious = true
`
	if got := root.TOML(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestAwkwardTextSurvivesWriting(t *testing.T) {
	for _, s := range []string{"", "a.b", `C:\data\"x"`, "two\r\nlines\t", "\x00\x1f\x7f", "\uFEFFSão Paulo", "# = [ ]"} {
		written := NewTable().Put(s, Text(s)).TOML()
		if got := decodeTOML(t, written)[s]; got != s {
			t.Errorf("%q is written as %q, which the TOML library reads as %q", s, written, got)
		}
		// Reading a file drops byte-order marks and changes line ends, unless they are escaped.
		root, err := ReadFile(writeFile(t, written))
		if err != nil || root.Get(s) == nil || root.Get(s).Text != s {
			t.Errorf("%q does not come back from a file: %v", s, err)
		}
	}
}
