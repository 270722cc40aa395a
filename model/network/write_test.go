package network_test

import (
	"bytes"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model/network"
)

// awkward are names that some format or some guess could take for something else.
var awkward = []string{
	"0", "1", "2", "3", "1.0", "01", "1e+05", "100000", "-1", "1,5", "NaN", "NA", "2024-01-31", "1700000000",
	"#flu", "%", "=b", "'=b", "'", "-", "@x", `"`, `a"b`, `\`, "a b", " a", "a ", " ", "\t", "a\nb", "a\n#b", "a,b", "a;b", "a|b", "a:", "->",
	"source", "target", "weight", "from", "to", "Total", "id", "label", "name", "oldlabel", "attribute", "a_2", "graphics",
	"*Vertices", "graph [", "<graphml>", "{'weight':", "```", "sep=", "ncols", "&amp;", "&copy", "]]>",
	"Zo\u00eb", "Zoe\u0308", "人口", "\u00a0", "\u0085", "\u0092", "\ufeff", "a\rb", "\x01", "\x1a",
}

func drawGraph(t *rapid.T) *network.Graph {
	names := rapid.OneOf(rapid.SampledFrom(awkward), rapid.SampledFrom(awkward[:8]), rapid.StringN(1, 5, -1), rapid.StringMatching(`[a-c#"', ;.0-2=]{1,4}`))
	if rapid.Bool().Draw(t, "numbered") {
		names = rapid.StringMatching(`[0-4]`)
	}
	g := &network.Graph{
		IDs:        rapid.SliceOfNDistinct(names, 1, 5, rapid.ID).Draw(t, "ids"),
		Attributes: map[string][]string{},
		Directed:   rapid.Bool().Draw(t, "directed"),
	}
	g.Nodes = len(g.IDs)
	edges := rapid.IntRange(1, 8).Draw(t, "edges")
	ends := rapid.SliceOfN(rapid.Int32Range(0, int32(g.Nodes-1)), edges, edges)
	g.From, g.To = ends.Draw(t, "from"), ends.Draw(t, "to")
	if rapid.Bool().Draw(t, "weighted") {
		weights := rapid.OneOf(rapid.SampledFrom([]float64{0, 1, 2, 1.125, 1.7e9, 20240131}), rapid.Float64Range(-1e30, 1e30))
		g.Weights = rapid.SliceOfN(weights, edges, edges).Draw(t, "weights")
	}
	texts := rapid.OneOf(rapid.SampledFrom(awkward), rapid.SampledFrom([]string{"label", "name", "1.50"}))
	for _, name := range rapid.SliceOfN(texts, 0, 4).Draw(t, "attributes") {
		values := rapid.SliceOfN(rapid.OneOf(texts, rapid.Just("")), g.Nodes, g.Nodes).Draw(t, "values")
		values[0] = "text " + values[0] // GML keeps the value of a number, and not its digits
		g.Attributes[name] = values
	}
	return g
}

// edgesByID lists the edges, each of an undirected graph from the end that sorts first.
func edgesByID(g *network.Graph, directed bool) (edges []string) {
	for i, from := range g.From {
		ends := []string{g.ID(int(from)), g.ID(int(g.To[i]))}
		if !directed {
			slices.Sort(ends)
		}
		edge := fmt.Sprintf("%q", ends)
		if g.Weights != nil {
			edge += fmt.Sprint(g.Weights[i] + 0)
		}
		edges = append(edges, edge)
	}
	return edges
}

func ids(g *network.Graph) (all []string) {
	for node := range g.Nodes {
		all = append(all, g.ID(node))
	}
	return all
}

func checkRoundTrip(t *rapid.T, g *network.Graph, path string) {
	name := filepath.Base(path)
	var content bytes.Buffer
	notes, err := g.Write(&content, name)
	if err != nil {
		if name == "g.gml" || !strings.Contains(err.Error(), "use .gml") || !strings.Contains(err.Error(), `\`) {
			t.Fatalf("only a control character may be refused, and not by GML: %v", err)
		}
		return
	}
	if err := os.WriteFile(path, content.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	back, err := network.Open(path, network.Options{})
	if err != nil {
		t.Fatalf("%v, in\n%s", err, &content)
	}
	if got, want := edgesByID(back, g.Directed), edgesByID(g, g.Directed); !slices.Equal(got, want) {
		t.Fatalf("the edges are %s, not %s, in\n%s", got, want, &content)
	}
	if back.Directed != g.Directed && (back.Directed || !strings.Contains(fmt.Sprint(notes), "--directed")) {
		t.Fatalf("the direction changed with no note, in\n%s", &content)
	}
	if !strings.HasSuffix(name, "ml") {
		return // an edge list holds no more
	}
	if g.Attributes["label"] == nil && slices.Equal(back.Attributes["label"], g.IDs) {
		delete(back.Attributes, "label") // which GML needs
	}
	if !slices.Equal(ids(back), g.IDs) || !maps.EqualFunc(back.Attributes, g.Attributes, slices.Equal) {
		t.Fatalf("the nodes are %q with %q, in\n%s", ids(back), back.Attributes, &content)
	}
}

func TestWhatIsWrittenReadsBackEqual(t *testing.T) {
	testkit.Seeded(t)
	folder := t.TempDir()
	for _, name := range []string{"g.csv", "g.txt", "g.gml", "g.graphml"} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			for range 5 {
				checkRoundTrip(t, drawGraph(t), filepath.Join(folder, name))
			}
		}))
	}
}

func TestAListThatAGuessWouldMisreadIsVerbatim(t *testing.T) {
	for _, g := range []*network.Graph{
		{Nodes: 2, From: []int32{0}, To: []int32{1}, Weights: []float64{1.7e9}},
		{Nodes: 3, IDs: []string{"from", "to", "a"}, From: []int32{0, 2}, To: []int32{1, 2}},
		{Nodes: 2, IDs: []string{"*Vertices", "graph["}, From: []int32{0}, To: []int32{1}},
	} {
		for _, name := range []string{"g.csv", "g.txt"} {
			var content strings.Builder
			_, err := g.Write(&content, name)
			testkit.OK(t, err)
			if got, want := outline(open(t, testkit.File(t, name, content.String()))), outline(g); got != want {
				t.Errorf("%q gives %s, not %s", &content, got, want)
			}
		}
	}
}

func TestOthersReadAwkwardNames(t *testing.T) {
	testkit.Slow(t)
	g := &network.Graph{
		Nodes: 4, IDs: []string{"#flu", " a,b", "1", "1.0"}, From: []int32{0, 1, 2}, To: []int32{1, 2, 3},
		Attributes: map[string][]string{"人口": {"1", "", "", ""}, "面积": {"2", "", "", ""}, "id": {"3", "", "", ""}, "la bel": {" 4", "", "", ""}},
	}
	folder := t.TempDir()
	for _, name := range []string{"g.gml", "g.graphml", "g.csv"} {
		var content bytes.Buffer
		_, err := g.Write(&content, name)
		testkit.OK(t, err)
		testkit.OK(t, os.WriteFile(filepath.Join(folder, name), content.Bytes(), 0o600))
	}
	printed, err := testkit.Python(t, "csv, os, igraph, networkx as nx", `
os.chdir(sys.argv[1])
want = [("#flu", " a,b"), (" a,b", "1"), ("1", "1.0")]
assert [(row["source"], row["target"]) for row in csv.DictReader(open("g.csv"))] == want
for g in nx.read_gml("g.gml"), nx.read_graphml("g.graphml"):
    assert list(g.edges) == want, g.edges
    assert sorted(map(float, g.nodes["#flu"].values())) == [1, 2, 3, 4]
g = igraph.Graph.Read_GML("g.gml")
assert [(g.vs[e.source]["label"], g.vs[e.target]["label"]) for e in g.es] == want
assert len(g.vs.attributes()) == 6
assert igraph.Graph.Read_GraphML("g.graphml").ecount() == 3`, folder).CombinedOutput()
	if err != nil {
		t.Errorf("%s", printed)
	}
}

func TestWhatIsDroppedGetsANote(t *testing.T) {
	for content, want := range map[string]string{
		"source,target,weight,kind\na,b,1,kin\n":                            "leaves out the column kind",
		"a b {'weight': 1, 'kind': 'kin'}\n":                                "leaves out kind",
		valueAndWeight:                                                      "leaves out value",
		`graph [ name "g" node [ id 1 pos 1 pos 2 style [ fill "red" ] ] ]`: "the graph's name, all but the last pos of a node, style",
	} {
		notes, err := open(t, testkit.File(t, "g", content)).Write(new(bytes.Buffer), "g.graphml")
		if err != nil || !strings.Contains(fmt.Sprint(notes), want) {
			t.Errorf("%q: got %q and %v, want %s", content, notes, err, want)
		}
	}
}
