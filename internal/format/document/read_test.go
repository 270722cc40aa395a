package document

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/base/fault"
)

// asJSON writes a tree compactly, which shows its kinds, its texts and the order of its keys.
func asJSON(t *testing.T, n *Node) string {
	t.Helper()
	content, err := n.MarshalJSON()
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func mustParseTOML(t *testing.T, content string) *Node {
	t.Helper()
	root, err := ParseTOML("s.toml", []byte(content))
	if err != nil {
		t.Fatalf("%q: %v", content, err)
	}
	return root
}

func wantRefusal(t *testing.T, err error, start string) {
	t.Helper()
	if !errors.Is(err, fault.ErrInput) || !strings.HasPrefix(err.Error(), start) {
		t.Errorf("got the error %v, want bad input that starts with %q", err, start)
	}
}

func writeFile(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// tomlMeanings gives what the TOML specification makes of each form.
var tomlMeanings = []struct{ toml, json string }{
	{"z = 1\na = 2", `{"z":1,"a":2}`},
	{"n = 1_000\np = 2.50e-1\nb = true\ns = '1_0'", `{"n":1000,"p":2.50e-1,"b":true,"s":"1_0"}`},
	{`"a b" = "\u00e9\t"`, `{"a b":"é\t"}`},
	{"day = 1978-01-22", `{"day":"1978-01-22"}`},
	{"a.b = 1\nc = 2\na.d = 3", `{"a":{"b":1,"d":3},"c":2}`},
	{"a = [[1, 2], [], ['x']]", `{"a":[[1,2],[],["x"]]}`},
	{"a = { b.c = 1, d = [{ e = 2 }] }", `{"a":{"b":{"c":1},"d":[{"e":2}]}}`},
	{"[a.b]\nx = 1\n[a]\ny = 2", `{"a":{"b":{"x":1},"y":2}}`},
	{"[[a]]\nx = 1\n[[a]]\nx = 2\n[a.b]\ny = 3\n[[a.c]]\nz = 4", `{"a":[{"x":1},{"x":2,"b":{"y":3},"c":[{"z":4}]}]}`},
}

func TestTOMLMeansWhatItsSpecificationSays(t *testing.T) {
	for _, test := range tomlMeanings {
		if got := asJSON(t, mustParseTOML(t, test.toml)); got != test.json {
			t.Errorf("%q gives %s, want %s", test.toml, got, test.json)
		}
	}
}

func TestJSONKeepsOrderAndDigitsAndDropsNull(t *testing.T) {
	// A float64 would round this seed, which is 2^53 + 1.
	root, err := ParseJSON("s.json", []byte(`{"seed": 9007199254740993, "gone": null, "a": [true, "1", {}]}`))
	if err != nil {
		t.Fatal(err)
	}
	const want = `{"seed":9007199254740993,"a":[true,"1",{}]}`
	if got := asJSON(t, root); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestValuesKnowTheirLines(t *testing.T) {
	fromTOML := mustParseTOML(t, "# A comment\nsize = 3\n\n[[stage]]\nname = 'E'\n\n[[stage]]\nname = 'I'\n")
	fromJSON, err := ParseJSON("s.json", []byte("{\n\"size\": 3,\n\"list\": [\n1,\n2]}"))
	if err != nil {
		t.Fatal(err)
	}
	for want, n := range map[string]*Node{
		"s.toml:2: size":  fromTOML.Get("size"),
		"s.toml:7: stage": fromTOML.Get("stage").Items[1],
		"s.toml:8: name":  fromTOML.Get("stage").Items[1].Get("name"),
		"s.json:2: size":  fromJSON.Get("size"),
		"s.json:5":        fromJSON.Get("list").Items[1],
	} {
		if n.Where != want {
			t.Errorf("a value at %q says that it is at %q", want, n.Where)
		}
	}
}

func nestedJSON(levels int) string {
	return strings.Repeat(`{"a":`, levels) + "1" + strings.Repeat("}", levels)
}

func TestBadDocumentsAreRefusedWithTheirPlace(t *testing.T) {
	for content, want := range map[string]string{
		`{"a": 1`:             "f: not valid JSON",
		`{} {}`:               "f: not valid JSON",
		`[1]`:                 "f: expected a JSON object",
		`null`:                "f: expected a JSON object",
		"{\"a\": 1, \"a\":2}": `f:1: the key "a" stands twice`,
		nestedJSON(33):        "f:1: a: nested past the limit of 32 levels",
	} {
		_, err := ParseJSON("f", []byte(content))
		wantRefusal(t, err, want)
	}
	if _, err := ParseJSON("f", []byte(nestedJSON(32))); err != nil {
		t.Errorf("32 levels are refused: %v", err)
	}
	for content, want := range map[string]string{
		"a = 1\nb = \n":   "f:2: not valid TOML",
		"a = 1\n\na = 2":  "f:3: not valid TOML",
		"[a]\n[b]\n[a]\n": "f:3: not valid TOML",
	} {
		_, err := ParseTOML("f", []byte(content))
		wantRefusal(t, err, want)
	}
}

func TestReadFileTellsJSONFromTOML(t *testing.T) {
	for _, content := range []string{"a = 1", "\uFEFFa = 1\r\n", "\n  {\"a\": 1}"} {
		root, err := ReadFile(writeFile(t, content))
		if err != nil {
			t.Fatalf("%q: %v", content, err)
		}
		if got := asJSON(t, root); got != `{"a":1}` {
			t.Errorf("%q gives %s", content, got)
		}
	}
}

func TestOnlyAResultMayBePastTheLimit(t *testing.T) {
	padding := `"cities": "` + strings.Repeat("x", MaxBytes) + `"`
	path := writeFile(t, `{"digest": "abc", "scenario": {"seed": 7}, `+padding+`}`)
	_, err := ReadFile(path)
	wantRefusal(t, err, path+": the file is past the limit")

	root, err := ReadResultFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if got := asJSON(t, root); got != `{"digest":"abc","scenario":{"seed":7}}` {
		t.Errorf("a large result gives %.100s", got)
	}

	for _, keys := range []string{`"digest": "abc"`, `"scenario": {}`} {
		path := writeFile(t, "{"+keys+", "+padding+"}")
		_, err := ReadResultFile(path)
		wantRefusal(t, err, path+": the file is past the limit")
	}
}

// FuzzJSON checks that a document is either refused as bad input, or means what it does to encoding/json.
func FuzzJSON(f *testing.F) {
	for _, test := range tomlMeanings {
		f.Add(test.json)
	}
	f.Add(`{"a": [null, {"": -0.1e+2}], "b": null, "b": "\ud800"}`)
	f.Add(`{"a": 1, "a": 2}`)
	f.Add(nestedJSON(33))
	f.Fuzz(func(t *testing.T, content string) {
		root, err := ParseJSON("f", []byte(content))
		if err != nil {
			wantRefusal(t, err, "f")
			return
		}
		written := asJSON(t, root)
		got := decodeJSON(t, written)
		want := decodeJSON(t, content)
		// Null is dropped on purpose.
		if !strings.Contains(content, "null") && !reflect.DeepEqual(got, want) {
			t.Errorf("%q comes back as %q", content, written)
		}
	})
}

func decodeJSON(t *testing.T, content string) (decoded map[string]any) {
	t.Helper()
	decoder := json.NewDecoder(strings.NewReader(content))
	decoder.UseNumber()
	if err := decoder.Decode(&decoded); err != nil {
		t.Fatalf("%q: %v", content, err)
	}
	return decoded
}

// FuzzTOML checks that a document is either refused as bad input, or has the tables, lists and strings that the
// TOML library's own decoder finds in it.
func FuzzTOML(f *testing.F) {
	for _, test := range tomlMeanings {
		f.Add(test.toml)
	}
	f.Add("a = []\n[a.b]")
	f.Add("'' = \"\"\"\ntwo\nlines\"\"\"\nx = [0x1F, -inf, 07:32:00, { y = 1 }]")
	f.Fuzz(func(t *testing.T, content string) {
		root, err := ParseTOML("f", []byte(content))
		if err != nil {
			wantRefusal(t, err, "f")
			return
		}
		if want := decodeTOML(t, content); !matches(root, want) {
			t.Errorf("%q is read as %q, but it means %v", content, root.TOML(), want)
		}
	})
}

// matches compares a tree with what a decoder made of the same text.
func matches(n *Node, decoded any) bool {
	switch decoded := decoded.(type) {
	case map[string]any:
		if n.Kind != Table || len(n.Items) != len(decoded) {
			return false
		}
		for name, value := range decoded {
			item := n.Get(name)
			if item == nil || !matches(item, value) {
				return false
			}
		}
		return true
	case []any:
		if n.Kind != List || len(n.Items) != len(decoded) {
			return false
		}
		for i, value := range decoded {
			if !matches(n.Items[i], value) {
				return false
			}
		}
		return true
	case string:
		return n.Kind == String && n.Text == decoded
	case int64, float64, bool:
		return n.Kind == Literal
	}
	return n.Kind == String // The value is a date or a time.
}
