package document

import (
	"slices"
	"strconv"
	"testing"
)

func TestPairsAreATableOrItsSpellingInAFlag(t *testing.T) {
	for _, given := range []*Node{
		Text("I=20, R = 10%"),
		Texts([]string{"I=20", "R=10%"}),
		mustParseTOML(t, "I = '20'\nR = '10%'"),
	} {
		pairs, err := given.Pairs()
		if err != nil {
			t.Fatal(err)
		}
		if got := asJSON(t, &Node{Kind: Table, Items: pairs}); got != `{"I":"20","R":"10%"}` {
			t.Errorf("%s gives %s", asJSON(t, given), got)
		}
	}
	for given, want := range map[string]string{
		"I":       `--start: expected NAME=VALUE, not "I"`,
		"I=1, =2": `--start: expected NAME=VALUE, not " =2"`,
		"I=1,I=2": "--start: I is given twice",
	} {
		_, err := (&Node{Text: given, Where: "--start"}).Pairs()
		wantRefusal(t, err, want)
	}
}

func TestOneValueIsAListOfOne(t *testing.T) {
	root := mustParseTOML(t, "one = 'a'\ntwo = ['a', 2]\nnested = [[1]]")
	for key, want := range map[string][]string{"absent": nil, "one": {"a"}, "two": {"a", "2"}} {
		got, err := root.Get(key).Strings()
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%s gives %q, %v; want %q", key, got, err, want)
		}
	}
	_, err := root.Get("nested").Strings()
	wantRefusal(t, err, "s.toml:3: nested: expected a single value")
}

func TestParseGivesErrorsTheirPlace(t *testing.T) {
	root := mustParseTOML(t, "good = 12\nbad = 'x'\ntable = { a = 1 }")
	if n, err := Parse(root.Get("good"), strconv.Atoi); n != 12 || err != nil {
		t.Errorf("12 gives %d, %v", n, err)
	}
	_, err := Parse(root.Get("bad"), strconv.Atoi)
	wantRefusal(t, err, "s.toml:2: bad: ")
	_, err = Parse(root.Get("table"), strconv.Atoi)
	wantRefusal(t, err, "s.toml:3: table: expected a single value")
}

func TestExpectKnowsRequiredAndOptionalKeys(t *testing.T) {
	required := []string{"name"}
	for _, content := range []string{"name = 1", "name = 1\nrate = 2"} {
		if err := mustParseTOML(t, content).Expect(required, "rate"); err != nil {
			t.Errorf("%q: %v", content, err)
		}
	}
	wantRefusal(t, mustParseTOML(t, "rate = 2").Expect(required, "rate"), `s.toml: the key "name" is missing`)
	wantRefusal(t, mustParseTOML(t, "name = 1\nrat = 2").Expect(required, "rate"), "s.toml:2: rat: unknown key; did you mean rate?")
	wantRefusal(t, Text("x").Expect(nil), "expected a table")
}

func TestVersionsRunFromOneToTheNewest(t *testing.T) {
	const newest = 2
	for _, content := range []string{"version = 1", "version = 2"} {
		if err := mustParseTOML(t, content).CheckVersion(newest); err != nil {
			t.Errorf("%q: %v", content, err)
		}
	}
	for content, want := range map[string]string{
		"":              "s.toml: the file states no version",
		"version = 0":   "s.toml:1: version: this epigpu reads version 2, not 0",
		"version = 3":   "s.toml:1: version: this epigpu reads version 2, not 3",
		"version = 1.5": `s.toml:1: version: "1.5" is not a whole number`,
	} {
		wantRefusal(t, mustParseTOML(t, content).CheckVersion(newest), want)
	}
}
